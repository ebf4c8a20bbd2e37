// Neither Orthanc nor storescp can be told where to listen: both take every interface. Preloaded into them, this
// narrows each port to the address in DESPECKLE_BIND_<port>, or else to loopback.
#include <arpa/inet.h>
#include <dlfcn.h>

#include <cerrno>
#include <cstdlib>
#include <cstring>
#include <string>

/** It is linked under the C library's name. */
__attribute__((visibility("default"))) int
BindLocally(int socket, const sockaddr * address, socklen_t length) __asm__("bind");

int
BindLocally(int socket, const sockaddr * address, socklen_t length)
{
  const auto next = reinterpret_cast<decltype(&bind)>(dlsym(RTLD_NEXT, "bind"));
  if (address->sa_family == AF_INET6)
  {
    errno = EAFNOSUPPORT;
    return -1;
  }
  if (address->sa_family != AF_INET)
  {
    return next(socket, address, length);
  }
  sockaddr_in narrowed{};
  std::memcpy(&narrowed, address, sizeof narrowed);
  const char * chosen = std::getenv(("DESPECKLE_BIND_" + std::to_string(ntohs(narrowed.sin_port))).c_str());
  if (narrowed.sin_addr.s_addr == htonl(INADDR_ANY) && narrowed.sin_port != 0 &&
      inet_pton(AF_INET, chosen != nullptr ? chosen : "127.0.0.1", &narrowed.sin_addr) != 1)
  {
    errno = EINVAL;
    return -1;
  }
  return next(socket, reinterpret_cast<const sockaddr *>(&narrowed), sizeof narrowed);
}
