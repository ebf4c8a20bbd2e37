#ifndef PeakArithmetic_h
#define PeakArithmetic_h

namespace despeckle
{
/** Does about this many multiply-adds of floats, in registers alone. */
float
MultiplyAndAdd(double count);

/** The same with bytes, by the instructions that the networks use. */
int
MultiplyAndAddBytes(double count);
} // namespace despeckle

#endif
