#include "despeckleCommands.h"

int
main(int count, char ** words)
{
  return despeckle::RunProgram(count, words);
}
