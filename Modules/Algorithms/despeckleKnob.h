#pragma once
#include <cstdlib>
inline double
KN(const char * n, double d)
{
  return getenv(n) ? atof(getenv(n)) : d;
}
