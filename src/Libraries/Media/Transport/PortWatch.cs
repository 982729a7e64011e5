using System.Collections.Concurrent;
using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace Ng911.Media;

/// <summary>
/// Finds, in one system call a frame, which of many mostly idle ports have something to read. An RTCP port gets a packet every
/// few seconds, and reading each in every frame would take a tenth of the media thread's time. Without epoll, all are read.
/// </summary>
internal sealed class PortWatch
{
    private const int CloseOnExec = 0x80000;
    private const int AddOperation = 1;
    private const int Readable = 1;

    // Any more are reported in the next frame.
    private const int MaxEvents = 256;

    // An epoll_event is 32 bits of flags and then 64 of our data. On x86 there is no padding between them.
    private static readonly int DataIndex =
        RuntimeInformation.ProcessArchitecture is Architecture.X64 or Architecture.X86 ? 1 : 2;
    private static readonly int EventLength = DataIndex + 2;

    // The kernel forgets a socket when it closes, and its entry here is replaced when the descriptor is used again.
    private readonly ConcurrentDictionary<int, UdpPort> _ports = [];
    private readonly int[] _events = new int[MaxEvents * EventLength];

    // Left to its finalizer, since the media thread may still be in a frame when its loop is stopped.
    private readonly SafeFileHandle? _epoll = Open();

    /// <summary>From now on the port is read only when it has data. Any thread may call this.</summary>
    public void Add(UdpPort port)
    {
        var interest = new int[EventLength];
        interest[0] = Readable;
        interest[DataIndex] = port.Descriptor;
        _ports[port.Descriptor] = port;
        port.IsWatched = _epoll is not null && Control(_epoll, AddOperation, port.Descriptor, interest) == 0;
    }

    /// <summary>Marks the ports that have data. The media thread calls this before each frame.</summary>
    public void Refresh()
    {
        var count = _epoll is null ? 0 : Wait(_epoll, _events, MaxEvents, timeout: 0);
        for (var index = 0; index < count; index++)
        {
            _ports[_events[(index * EventLength) + DataIndex]].HasData = true;
        }
    }

    private static SafeFileHandle? Open() =>
        OperatingSystem.IsLinux() && Create(CloseOnExec) is >= 0 and var descriptor ? new(descriptor, ownsHandle: true) : null;

    [DllImport("libc", EntryPoint = "epoll_create1")]
    [DefaultDllImportSearchPaths(DllImportSearchPath.SafeDirectories)]
    private static extern int Create(int flags);

    [DllImport("libc", EntryPoint = "epoll_ctl")]
    [DefaultDllImportSearchPaths(DllImportSearchPath.SafeDirectories)]
    private static extern int Control(SafeFileHandle epoll, int operation, int descriptor, int[] interest);

    [DllImport("libc", EntryPoint = "epoll_wait")]
    [DefaultDllImportSearchPaths(DllImportSearchPath.SafeDirectories)]
    private static extern int Wait(SafeFileHandle epoll, [Out] int[] events, int maxEvents, int timeout);
}
