#include "despeckleLinkRelay.h"

#include "despeckleLinkConnection.h"
#include "despeckleLinkFilter.h"
#include "despeckleLinkTally.h"

#include <asio/connect.hpp>
#include <asio/post.hpp>
#include <asio/signal_set.hpp>
#include <asio/steady_timer.hpp>
#include <asio/thread_pool.hpp>
#include <charconv>
#include <list>
#include <set>
#include <sstream>
#include <utility>

namespace despeckle::link
{
namespace
{
using Tcp = asio::ip::tcp;
using namespace std::chrono_literals;
using Done = std::function<void(const asio::error_code &)>;

constexpr std::size_t MostViewers = 16;
constexpr std::size_t MostStandingRequests = 16;

std::string
NameOf(const Tcp::endpoint & endpoint)
{
  std::ostringstream name;
  name << endpoint;
  return name.str();
}

std::pair<std::string, std::string>
HostAndPort(const std::string & address)
{
  const std::size_t colon = std::min(address.rfind(':'), address.size());
  const std::string host = address.substr(0, colon);
  const std::string port = address.substr(std::min(colon + 1, address.size()));
  std::uint16_t     number = 0;
  if (std::from_chars(port.data(), port.data() + port.size(), number).ptr != port.data() + port.size() || number == 0 ||
      host.empty())
  {
    throw std::invalid_argument("--from takes HOST:PORT, such as localhost:18944, not \"" + address + "\"");
  }
  return { host.front() == '[' && host.back() == ']' ? host.substr(1, host.size() - 2) : host, port };
}

Tcp::acceptor
Listening(asio::io_context & context, const Addresses & addresses)
{
  try
  {
    const auto found = Tcp::resolver(context).resolve(addresses.listen, std::to_string(addresses.port));
    return { context, found.begin()->endpoint() };
  }
  catch (const std::system_error & error)
  {
    throw std::runtime_error("cannot listen on port " + std::to_string(addresses.port) + " of " + addresses.listen +
                             ": " + error.code().message());
  }
}

struct Viewer
{
  std::shared_ptr<Connection> connection;
  bool                        speaksVersion2{};
  /** What it has asked the source to keep sending. It cannot know that a source has started afresh. */
  std::map<std::string, SharedMessage> standingRequests{};

  void
  Remember(const SharedMessage & message)
  {
    const std::string type(message->Type());
    speaksVersion2 = speaksVersion2 || message->Version() > 1;
    if (type.rfind("STP_", 0) == 0)
    {
      standingRequests.erase("STT_" + type.substr(4));
    }
    else if ((type.rfind("STT_", 0) == 0 || type == "CLIENTINFO") && standingRequests.size() < MostStandingRequests)
    {
      standingRequests[type] = message;
    }
  }
};

/** One thread serves all sockets, and another filters. */
class Relay
{
public:
  Relay(const Addresses & addresses, const FilterOptions & options, unsigned threads, Reporter reporter)
    : m_SourceName(addresses.source)
    , m_HostAndPort(HostAndPort(addresses.source))
    , m_Reporter(std::move(reporter))
    , m_Filter(options, threads)
    , m_Acceptor(Listening(m_Context, addresses))
  {}

  void
  Run()
  {
    asio::signal_set signals(m_Context, SIGINT, SIGTERM);
    signals.async_wait([this](const asio::error_code &, int) { m_Context.stop(); });
    m_Reporter.event("viewers connect to " + NameOf(m_Acceptor.local_endpoint()));
    Accept();
    Tick();
    m_Context.run();
    m_Reporter.event(m_Tally.Total());
  }

private:
  void
  Tick()
  {
    const Clock::time_point now = Clock::now();
    if (!m_Source && now >= m_NextAttempt)
    {
      Connect();
    }
    if (now >= m_NextStatus)
    {
      m_NextStatus = now + 1s;
      m_Reporter.status(m_Source ? m_Tally.Status(m_Viewers.size()) : "waiting for " + m_SourceName);
    }
    Advance();
    m_Timer.expires_after(50ms);
    m_Timer.async_wait(Done([this](const asio::error_code &) { Tick(); }));
  }

  /** It gives up the attempt before, which a computer that is off leaves unanswered. */
  void
  Connect()
  {
    m_NextAttempt = Clock::time_point::max();
    m_Connecting = Tcp::socket(m_Context);
    const auto connected = [this](const asio::error_code & error, const Tcp::endpoint & peer) {
      if (error != asio::error::operation_aborted)
      {
        error ? Retry(error.message()) : TakeSource(peer);
      }
    };
    const auto resolved = [this, connected](const asio::error_code & error, const Tcp::resolver::results_type & found) {
      m_NextAttempt = Clock::now() + 3s;
      error ? Retry(error.message()) : asio::async_connect(m_Connecting, found, connected);
    };
    m_Resolver.async_resolve(m_HostAndPort.first, m_HostAndPort.second, resolved);
  }

  void
  Retry(const std::string & cause)
  {
    m_NextAttempt = Clock::now() + 250ms;
    if (std::exchange(m_LastRefusal, cause) != cause)
    {
      m_Reporter.event("waiting for " + m_SourceName + ": " + cause);
    }
  }

  void
  TakeSource(const Tcp::endpoint & peer)
  {
    asio::error_code    error;
    const Tcp::endpoint own = m_Connecting.local_endpoint(error);
    const Tcp::endpoint listening = m_Acceptor.local_endpoint();
    // The system may lend the free port of a source on this computer to the very socket that calls it.
    if (error || own == peer)
    {
      Retry(m_LastRefusal);
      return;
    }
    if (peer == listening ||
        (listening.address().is_unspecified() && peer == Tcp::endpoint(own.address(), listening.port())))
    {
      throw std::invalid_argument(m_SourceName + " is this program itself; give --port another port than the source's");
    }
    m_LastRefusal.clear();
    m_IsNewSource = true;
    m_Reporter.event("connected to " + m_SourceName);
    m_Source = std::make_shared<Connection>(std::move(m_Connecting));
    const auto received = [this](const SharedMessage & message) {
      if (message->Type() == "IMAGE" && !message->IsFrame())
      {
        TellOnce(std::string(message->Device()) + ": it is no whole image of a known type, and passes as it is");
      }
      m_Backlog.Add({ message, Clock::now() }, m_Tally.dropped);
      Advance();
    };
    const auto ended = [this](const std::string & cause) {
      TellOfEnd(m_SourceName, cause);
      m_Source.reset();
      m_NextAttempt = Clock::now() + (cause.empty() ? 250ms : 1s);
    };
    m_Source->Start({ received, ended });
    RepeatRequests();
  }

  void
  RepeatRequests()
  {
    for (const Viewer & viewer : m_Viewers)
    {
      if (viewer.speaksVersion2)
      {
        m_Source->Send(std::make_shared<Message>(Message::StatusRequestInVersion2()), m_Tally.dropped);
      }
      for (const auto & [type, request] : viewer.standingRequests)
      {
        m_Source->Send(request, m_Tally.dropped);
      }
    }
  }

  void
  Accept()
  {
    const auto accepted = [this](const asio::error_code & error, Tcp::socket socket) {
      if (!error)
      {
        TakeViewer(std::move(socket));
      }
      Accept();
    };
    m_Acceptor.async_accept(m_Caller, std::function<void(const asio::error_code &, Tcp::socket)>(accepted));
  }

  void
  TakeViewer(Tcp::socket socket)
  {
    const std::string name = "the viewer at " + NameOf(m_Caller);
    if (m_Viewers.size() >= MostViewers)
    {
      TellOnce("a viewer was turned away, since " + std::to_string(MostViewers) + " are connected");
      return;
    }
    m_Reporter.event(name + " has connected");
    const auto viewer = m_Viewers.insert(m_Viewers.end(), { std::make_shared<Connection>(std::move(socket)) });
    const auto received = [this, viewer](const SharedMessage & message) {
      viewer->Remember(message);
      // A command is not kept for a source that is away, where it would act long after it was meant.
      if (m_Source)
      {
        m_Source->Send(message, m_Tally.dropped);
      }
    };
    const auto ended = [this, viewer, name](const std::string & cause) {
      TellOfEnd(name, cause);
      m_Viewers.erase(viewer);
    };
    viewer->connection->Start({ received, ended });
  }

  void
  TellOfEnd(const std::string & peer, const std::string & cause) const
  {
    cause.empty() ? m_Reporter.event(peer + " has gone") : m_Reporter.error(peer + " was disconnected: " + cause);
  }

  void
  TellOnce(const std::string & note)
  {
    constexpr std::size_t mostNotes = 100;
    if (m_Told.size() < mostNotes && m_Told.insert(note).second)
    {
      m_Reporter.event("note: " + note);
    }
  }

  void
  Broadcast(const SharedMessage & message)
  {
    for (const Viewer & viewer : m_Viewers)
    {
      viewer.connection->Send(message, m_Tally.droppedForViewers);
    }
  }

  void
  Advance()
  {
    for (const Queue::Entry & entry : m_Backlog.TakeDue(Clock::now()))
    {
      Broadcast(entry.message);
    }
    if (std::vector<Queue::Entry> frames = m_Backlog.StartFrames(); !frames.empty())
    {
      const bool startsAfresh = std::exchange(m_IsNewSource, false);
      asio::post(m_Worker, std::function<void()>([this, frames = std::move(frames), startsAfresh] {
                   FilterFrames(frames, startsAfresh);
                 }));
    }
  }

  /** On the worker's thread. */
  void
  FilterFrames(std::vector<Queue::Entry> frames, bool startsAfresh)
  {
    std::vector<std::string> notes;
    if (startsAfresh)
    {
      m_Filter.Reset();
    }
    for (Queue::Entry & frame : frames)
    {
      frame.message = std::make_shared<Message>(m_Filter.Despeckled(*frame.message, notes));
    }
    asio::post(m_Context, [this, frames = std::move(frames), notes = std::move(notes)] { SendFrames(frames, notes); });
  }

  void
  SendFrames(const std::vector<Queue::Entry> & frames, const std::vector<std::string> & notes)
  {
    for (const Queue::Entry & frame : frames)
    {
      Broadcast(frame.message);
      m_Tally.AddFrame(Clock::now() - frame.arrival);
    }
    for (const std::string & note : notes)
    {
      TellOnce(note);
    }
    m_Tally.notes = notes;
    m_Backlog.FinishFrames();
    Advance();
  }

  std::string                         m_SourceName;
  std::pair<std::string, std::string> m_HostAndPort;
  Reporter                            m_Reporter;
  Filter                              m_Filter;
  Backlog                             m_Backlog;
  bool                                m_IsNewSource{};
  Tally                               m_Tally;
  std::set<std::string>               m_Told;
  std::string                         m_LastRefusal;
  Clock::time_point                   m_NextAttempt;
  Clock::time_point                   m_NextStatus{ Clock::now() + 1s };

  asio::io_context            m_Context;
  asio::steady_timer          m_Timer{ m_Context };
  Tcp::resolver               m_Resolver{ m_Context };
  Tcp::socket                 m_Connecting{ m_Context };
  std::shared_ptr<Connection> m_Source;
  Tcp::acceptor               m_Acceptor;
  Tcp::endpoint               m_Caller;
  std::list<Viewer>           m_Viewers;
  /** Last, so that it has ended before what it uses. */
  asio::thread_pool m_Worker{ 1 };
};
} // namespace

void
RunRelay(const Addresses & addresses, const FilterOptions & options, unsigned threads, const Reporter & reporter)
{
  Relay(addresses, options, threads, reporter).Run();
}
} // namespace despeckle::link
