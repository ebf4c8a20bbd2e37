#ifndef despeckleLongJump_h
#define despeckleLongJump_h

#include <csetjmp>
#include <stdexcept>
#include <string>

namespace despeckle
{
/** libjpeg and libpng go on only if their handlers of errors do not return. This turns the jump into an exception. */
// NOLINTBEGIN(modernize-avoid-setjmp-longjmp): an exception may not pass through C.
class LongJump
{
public:
  /** Whatever `work` holds while it calls the library must need no destructor. */
  template <typename TWork>
  void
  Run(const std::string & what, const TWork & work)
  {
    if (setjmp(m_Place) != 0)
    {
      throw std::runtime_error(what + " (" + m_Cause + ")");
    }
    work();
  }

  [[noreturn]] void
  Fail(const char * cause)
  {
    m_Cause = cause;
    std::longjmp(m_Place, 1);
  }

private:
  std::jmp_buf m_Place{};
  std::string  m_Cause;
};
// NOLINTEND(modernize-avoid-setjmp-longjmp)
} // namespace despeckle

#endif
