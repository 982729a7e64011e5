using System.Net;
using System.Net.Sockets;
using System.Runtime.InteropServices;

namespace Ng911.Sockets;

/// <summary>
/// The datagrams that were last read from a socket. Under load system calls are much of the cost, and Linux's <c>recvmmsg</c>
/// does in one what otherwise takes two for each datagram, and one more to learn that there are no more.
/// </summary>
/// <param name="largest">The bytes kept for each.</param>
internal sealed class Inbox(int largest)
{
    public const int Room = 8;

    // A sockaddr_in6.
    private const int LargestAddress = 28;

    private readonly byte[] _bytes = Pinned<byte>(Room * largest);
    private readonly byte[] _senders = Pinned<byte>(Room * LargestAddress);
    private readonly Vector[] _vectors = Pinned<Vector>(Room);
    private readonly Message[] _messages = new Message[Room];

    /// <summary>False to use only what every system has.</summary>
    public bool ReadsAllAtOnce { get; init; } = OperatingSystem.IsLinux() && Environment.Is64BitProcess;

    /// <summary>Replaces what it holds with what has arrived, and waits for nothing.</summary>
    /// <returns>How many it now holds. If that is <see cref="Room"/>, more may wait.</returns>
    public int Fill(Socket socket, SocketAddress scratch) => ReadsAllAtOnce ? ReadAll(socket) : ReadEach(socket, scratch);

    /// <summary>A datagram that is unreadable, or fills its buffer and so may be cut, is empty.</summary>
    public Span<byte> Take(int index, SocketAddress sender)
    {
        SenderOf(index)[..sender.Size].CopyTo(sender.Buffer.Span);
        return _messages[index].Length is var length && length < largest ? BufferOf(index)[..length] : [];
    }

    private static T[] Pinned<T>(int length) => GC.AllocateArray<T>(length, pinned: true);

    private static nint AddressOf<T>(T[] pinned, int index) => Marshal.UnsafeAddrOfPinnedArrayElement(pinned, index);

    [DllImport("libc", EntryPoint = "recvmmsg")]
    [DefaultDllImportSearchPaths(DllImportSearchPath.SafeDirectories)]
    private static extern int ReceiveMessages(SafeSocketHandle socket, ref Message first, int count, int flags, nint timeout);

    private Span<byte> BufferOf(int index) => _bytes.AsSpan(index * largest, largest);

    private Span<byte> SenderOf(int index) => _senders.AsSpan(index * LargestAddress, LargestAddress);

    private int ReadAll(Socket socket)
    {
        const int DoNotWait = 0x40;
        for (var index = 0; index < Room; index++)
        {
            _vectors[index] = new(AddressOf(_bytes, index * largest), largest);
            _messages[index] = new(AddressOf(_senders, index * LargestAddress), LargestAddress, AddressOf(_vectors, index), 1);
        }

        return Math.Max(0, ReceiveMessages(socket.SafeHandle, ref _messages[0], Room, DoNotWait, 0));
    }

    private int ReadEach(Socket socket, SocketAddress sender)
    {
        // Asking first is far cheaper than the exception from an empty socket. Available would not see an empty datagram.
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
    private readonly record struct Vector(nint Start, nint Length);

    // struct mmsghdr, where pointers have 64 bits.
    [StructLayout(LayoutKind.Explicit, Size = 64)]
    private record struct Message(
        [field: FieldOffset(0)] nint Sender,
        [field: FieldOffset(8)] int SenderLength,
        [field: FieldOffset(16)] nint Vectors,
        [field: FieldOffset(24)] nint VectorCount,
        [field: FieldOffset(56)] int Length = 0);
}
