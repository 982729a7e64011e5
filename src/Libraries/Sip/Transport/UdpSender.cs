using System.Diagnostics;
using System.Net;
using System.Net.Sockets;

namespace Ng911.Sip;

/// <summary>
/// Sends a socket's datagrams, in order. Sending is a fifth of the loop's work, so during a burst it moves to another thread,
/// which sends a batch each millisecond.
/// </summary>
internal sealed class UdpSender(Socket socket)
{
    // A burst is more than this many datagrams in one window: about 1,500 proxied calls a second.
    private const int BurstThreshold = 90;
    private static readonly TimeSpan Window = TimeSpan.FromMilliseconds(10);

    // If the network cannot keep up, Send blocks the loop at this limit rather than fill the memory.
    private const int MaxWaiting = 10_000;

    private readonly object _lock = new();
    private List<Datagram>? _waiting;
    private long _windowStart;
    private int _sentInWindow;

    /// <summary>Whether a burst is in progress.</summary>
    public bool IsBusy => Volatile.Read(ref _waiting) is not null;

    /// <summary>Call this on the loop.</summary>
    /// <param name="failedLater">Gets the cause, on any thread, if a datagram that had to wait cannot be sent.</param>
    /// <returns>The cause, if it is known at once that the bytes cannot be sent.</returns>
    public string? Send(byte[] bytes, SocketAddress to, Action<string> failedLater)
    {
        lock (_lock)
        {
            if (_waiting is null && IsInBurst())
            {
                _waiting = [];
                ThreadPool.UnsafeQueueUserWorkItem(static sender => sender.SendDuringBurst(), this, preferLocal: false);
            }

            while (_waiting?.Count >= MaxWaiting)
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

    private bool IsInBurst()
    {
        if (Stopwatch.GetElapsedTime(_windowStart) > Window)
        {
            (_windowStart, _sentInWindow) = (Stopwatch.GetTimestamp(), 0);
        }

        return ++_sentInWindow > BurstThreshold;
    }

    private void SendDuringBurst()
    {
        List<Datagram> batch = [];
        for (var idleRounds = 0; TryTake(ref batch, mayStop: idleRounds >= 3); idleRounds = batch.Count == 0 ? idleRounds + 1 : 0)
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
