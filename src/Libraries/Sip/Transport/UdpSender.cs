using System.Diagnostics;
using System.Net;
using System.Net.Sockets;

namespace Ng911.Sip;

/// <summary>
/// Sends a socket's datagrams, in order. Sending is a fifth of the loop's work, so while they come very fast it is done on another
/// thread, a millisecond's worth at a time.
/// </summary>
internal sealed class UdpSender(Socket socket)
{
    // Together, about 1,500 proxied calls a second.
    private const int Spate = 90;
    private static readonly TimeSpan Window = TimeSpan.FromMilliseconds(10);

    // A sender that is held up by the network holds up the loop, rather than fill the memory.
    private const int MostWaiting = 10_000;

    private readonly object _lock = new();
    private List<Datagram>? _waiting;
    private long _windowStart;
    private int _sentInWindow;

    /// <summary>Whether datagrams are coming that fast.</summary>
    public bool IsBusy => Volatile.Read(ref _waiting) is not null;

    /// <summary>Call this on the loop.</summary>
    /// <param name="failedLater">Gets the cause, on any thread, if a datagram that had to wait cannot be sent.</param>
    /// <returns>The cause, if it is known at once that the bytes cannot be sent.</returns>
    public string? Send(byte[] bytes, SocketAddress to, Action<string> failedLater)
    {
        lock (_lock)
        {
            if (_waiting is null && IsInSpate())
            {
                _waiting = [];
                ThreadPool.UnsafeQueueUserWorkItem(static sender => sender.SendWhileInSpate(), this, preferLocal: false);
            }

            while (_waiting?.Count >= MostWaiting)
            {
                Monitor.Wait(_lock);
            }

            if (_waiting is not null)
            {
                _waiting.Add(new Datagram(bytes, to, failedLater));
                return null;
            }
        }

        return SendNow(bytes, to);
    }

    private bool IsInSpate()
    {
        if (Stopwatch.GetElapsedTime(_windowStart) > Window)
        {
            (_windowStart, _sentInWindow) = (Stopwatch.GetTimestamp(), 0);
        }

        return ++_sentInWindow > Spate;
    }

    private void SendWhileInSpate()
    {
        List<Datagram> batch = [];
        for (var lulls = 0; TryTake(ref batch, mayStop: lulls >= 3); lulls = batch.Count == 0 ? lulls + 1 : 0)
        {
            foreach (var datagram in batch)
            {
                if (SendNow(datagram.Bytes, datagram.To) is { } cause)
                {
                    datagram.Failed(cause);
                }
            }

            Thread.Sleep(1);
        }
    }

    private bool TryTake(ref List<Datagram> batch, bool mayStop)
    {
        batch.Clear();
        lock (_lock)
        {
            (batch, _waiting) = (_waiting!, mayStop && _waiting!.Count == 0 ? null : batch);
            Monitor.Pulse(_lock);
            return _waiting is not null;
        }
    }

    private string? SendNow(byte[] bytes, SocketAddress to)
    {
        try
        {
            socket.SendTo(bytes, SocketFlags.None, to);
            return null;
        }
        catch (Exception error) when (error is SocketException or ObjectDisposedException)
        {
            return error.Message;
        }
    }

    private readonly record struct Datagram(byte[] Bytes, SocketAddress To, Action<string> Failed);
}
