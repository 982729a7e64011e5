using System.Net;
using System.Net.Sockets;
using System.Runtime.InteropServices;

namespace Ng911.Sockets;

/// <summary>
/// The batch of datagrams last read from a socket. On Linux one <c>recvmmsg</c> call reads the whole batch. Elsewhere it takes
/// two system calls for each datagram, which is much of the cost under load. An instance must be used by one thread at a time.
/// </summary>
/// <param name="bufferSize">The size of each datagram's buffer.</param>
internal sealed class Inbox(int bufferSize)
{
    /// <summary>The most datagrams in one batch.</summary>
    public const int Room = 8;

    // The size of a sockaddr_in6.
    private const int AddressSize = 28;

    private readonly byte[] _bytes = Pinned<byte>(Room * bufferSize);
    private readonly byte[] _senders = Pinned<byte>(Room * AddressSize);
    private readonly IoVector[] _vectors = Pinned<IoVector>(Room);
    private readonly Message[] _messages = new Message[Room];

    /// <summary>Whether to use <c>recvmmsg</c>. If false, only portable socket calls are used.</summary>
    public bool ReadsAllAtOnce { get; init; } = OperatingSystem.IsLinux() && Environment.Is64BitProcess;

    /// <summary>Reads the next batch in place of the last one. It never blocks.</summary>
    /// <returns>The number of datagrams read. If it is <see cref="Room"/>, more may be waiting.</returns>
    public int Fill(Socket socket, SocketAddress scratch) => ReadsAllAtOnce ? ReadBatch(socket) : ReadOneByOne(socket, scratch);

    /// <summary>Returns a datagram and copies its sender. It is empty if it was unreadable or may be truncated.</summary>
    public Span<byte> Take(int index, SocketAddress sender)
    {
        SenderOf(index)[..sender.Size].CopyTo(sender.Buffer.Span);
        var length = _messages[index].Length;
        return length < bufferSize ? BufferOf(index)[..length] : [];
    }

    private static T[] Pinned<T>(int length) => GC.AllocateArray<T>(length, pinned: true);

    private static nint AddressOf<T>(T[] pinned, int index) => Marshal.UnsafeAddrOfPinnedArrayElement(pinned, index);

    [DllImport("libc", EntryPoint = "recvmmsg")]
    [DefaultDllImportSearchPaths(DllImportSearchPath.SafeDirectories)]
    private static extern int ReceiveMessages(SafeSocketHandle socket, ref Message first, int count, int flags, nint timeout);

    private Span<byte> BufferOf(int index) => _bytes.AsSpan(index * bufferSize, bufferSize);

    private Span<byte> SenderOf(int index) => _senders.AsSpan(index * AddressSize, AddressSize);

    private int ReadBatch(Socket socket)
    {
        const int DoNotWait = 0x40;
        for (var index = 0; index < Room; index++)
        {
            _vectors[index] = new(AddressOf(_bytes, index * bufferSize), bufferSize);
            _messages[index] = new(AddressOf(_senders, index * AddressSize), AddressSize, AddressOf(_vectors, index), 1);
        }

        return Math.Max(0, ReceiveMessages(socket.SafeHandle, ref _messages[0], Room, DoNotWait, 0));
    }

    private int ReadOneByOne(Socket socket, SocketAddress sender)
    {
        // Polling is far cheaper than the exception from an empty socket. Socket.Available would miss an empty datagram.
        var count = 0;
        for (; count < Room && socket.Poll(0, SelectMode.SelectRead); count++)
        {
            try
            {
                _messages[count].Length = socket.ReceiveFrom(BufferOf(count), SocketFlags.None, sender);
                sender.Buffer.Span[..sender.Size].CopyTo(SenderOf(count));
            }
            catch (SocketException)
            {
                // Some systems report an ICMP error for an earlier send here.
                _messages[count].Length = 0;
            }
        }

        return count;
    }

    // struct iovec.
    [StructLayout(LayoutKind.Sequential)]
    private readonly record struct IoVector(nint Start, nint Length);

    // struct mmsghdr, as laid out in a 64-bit process.
    [StructLayout(LayoutKind.Explicit, Size = 64)]
    private record struct Message(
        [field: FieldOffset(0)] nint Sender,
        [field: FieldOffset(8)] int SenderLength,
        [field: FieldOffset(16)] nint Vectors,
        [field: FieldOffset(24)] nint VectorCount,
        [field: FieldOffset(56)] int Length = 0);
}
