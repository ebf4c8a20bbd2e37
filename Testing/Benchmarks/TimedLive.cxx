// usage: TimedLive CLIP COUNT THREADS [RESULTS]
// Plays so many frames of a clip into a live stream, round and round. For each it prints the
// milliseconds. RESULTS gets the bare pixels.
#include "despeckleImageReader.h"
#include "despeckleLiveStream.h"

#include <chrono>
#include <fstream>
#include <iostream>

int
main(int count, char ** arguments)
try
{
  using namespace despeckle;
  const std::vector<std::string> words(arguments + 1, arguments + count);
  Ledger                         ledger;
  const Source                   clip = Regrouped(OpenImage(words.at(0), ledger), 1);
  const Box                      picture = clip.layout.Whole().box;
  const PixelBuffer              result(picture, clip.layout.type, clip.layout.channels);
  std::ofstream                  results(words.size() > 3 ? words[3] : "", std::ios::binary);
  PixelBuffer                    room;
  Threads                        threads(std::stoi(words.at(2)));
  LiveStream                     stream;
  for (Coordinate frame = 0; frame < std::stol(words.at(1)); ++frame)
  {
    const Source source = SourceOf(clip.read(frame % clip.layout.frames, picture, room));
    const auto   start = std::chrono::steady_clock::now();
    stream.Push({ source, {}, {}, false, Settings() }, picture, { result.Span() }, threads);
    const std::chrono::duration<double, std::milli> taken = std::chrono::steady_clock::now() - start;
    std::cout << taken.count() << '\n';
    results.write(reinterpret_cast<const char *>(result.Span().first), result.Span().ByteCount());
  }
  return EXIT_SUCCESS;
}
catch (const std::exception & error)
{
  std::cerr << error.what() << '\n';
  return EXIT_FAILURE;
}
