#ifndef despeckleLinkConnection_h
#define despeckleLinkConnection_h

#include "despeckleLinkQueue.h"

#include <asio/ip/tcp.hpp>

namespace despeckle::link
{
/** Messages to and from one peer. It never waits for the peer, and lives until it has ended. */
class Connection : public std::enable_shared_from_this<Connection>
{
public:
  struct Listener
  {
    std::function<void(const SharedMessage &)> received;
    /** The cause is empty if the peer just went away. */
    std::function<void(const std::string & cause)> ended;
  };

  explicit Connection(asio::ip::tcp::socket socket);

  void
  Start(Listener listener);

  void
  Send(const SharedMessage & message, Queue::Dropped & dropped);

private:
  /** Reads until the message has so many bytes. */
  void
  ReadUpTo(std::size_t bytes);
  void
  TakeRead();
  void
  WriteNext();
  void
  End(const std::string & cause);

  asio::ip::tcp::socket m_Socket;
  Listener              m_Listener;
  std::string           m_Read;
  Queue                 m_Unsent;
  SharedMessage         m_Writing;
};
} // namespace despeckle::link

#endif
