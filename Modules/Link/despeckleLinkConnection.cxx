#include "despeckleLinkConnection.h"

#include "despeckleFileError.h"

#include <asio/read.hpp>
#include <asio/write.hpp>
#include <utility>

namespace despeckle::link
{
namespace
{
using Done = std::function<void(const asio::error_code &, std::size_t)>;
} // namespace

Connection::Connection(asio::ip::tcp::socket socket)
  : m_Socket(std::move(socket))
{
  const auto set = [&](int level, int name, int value) {
    setsockopt(m_Socket.native_handle(), level, name, &value, sizeof value);
  };
  set(IPPROTO_TCP, TCP_NODELAY, 1);
  // Frames must wait in our queue, where newer ones replace them, and not in the system's.
  set(SOL_SOCKET, SO_SNDBUF, 1 << 17);
  // A computer that is switched off says nothing. It is missed within ten seconds.
  set(SOL_SOCKET, SO_KEEPALIVE, 1);
#ifdef TCP_KEEPIDLE
  set(IPPROTO_TCP, TCP_KEEPIDLE, 4);
  set(IPPROTO_TCP, TCP_KEEPINTVL, 2);
  set(IPPROTO_TCP, TCP_KEEPCNT, 3);
#endif
}

void
Connection::Start(Listener listener)
{
  m_Listener = std::move(listener);
  ReadUpTo(HeaderBytes);
}

void
Connection::ReadUpTo(std::size_t bytes)
{
  const std::size_t had = m_Read.size();
  m_Read.resize(bytes);
  const Done done = [self = shared_from_this()](const asio::error_code & error, std::size_t) {
    error ? self->End("") : self->TakeRead();
  };
  asio::async_read(m_Socket, asio::buffer(m_Read) + had, done);
}

void
Connection::TakeRead()
{
  SharedMessage message;
  try
  {
    if (const std::size_t bytes = HeaderBytes + BodyBytes(m_Read); m_Read.size() < bytes)
    {
      ReadUpTo(bytes);
      return;
    }
    message = std::make_shared<Message>(std::exchange(m_Read, {}));
  }
  catch (const std::exception &)
  {
    End(CurrentCause());
    return;
  }
  if (m_Socket.is_open())
  {
    m_Listener.received(message);
    ReadUpTo(HeaderBytes);
  }
}

void
Connection::Send(const SharedMessage & message, Queue::Dropped & dropped)
{
  m_Unsent.Add({ message, {} }, dropped);
  if (!m_Writing)
  {
    WriteNext();
  }
}

void
Connection::WriteNext()
{
  m_Writing = m_Unsent.Entries().empty() ? nullptr : m_Unsent.TakeFirst().message;
  if (m_Writing)
  {
    const Done done = [self = shared_from_this()](const asio::error_code & error, std::size_t) {
      error ? self->End("") : self->WriteNext();
    };
    asio::async_write(m_Socket, asio::buffer(m_Writing->Bytes()), done);
  }
}

void
Connection::End(const std::string & cause)
{
  if (m_Socket.is_open())
  {
    const asio::ip::tcp::socket closing = std::move(m_Socket);
    m_Listener.ended(cause);
  }
}
} // namespace despeckle::link
