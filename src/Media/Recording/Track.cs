using System.Buffers;

namespace Ng911.Media;

/// <summary>One file of a recording. The clock thread spools bytes into memory, and the disk thread stores them.</summary>
/// <param name="mostSpooled">How many bytes may wait for a slow disk before more are dropped.</param>
internal abstract class Track(string path, MediaKind kind, int mostSpooled)
{
    private const UnixFileMode OwnerOnly = UnixFileMode.UserRead | UnixFileMode.UserWrite;

    private readonly Lock _gate = new();
    private ArrayBufferWriter<byte> _filling = new();
    private ArrayBufferWriter<byte> _storing = new();
    private bool _overflowed;
    private FileStream? _file;

    public string Path => path;

    public MediaKind Kind => kind;

    public bool Exists => _file is not null;

    /// <summary>The bytes that were written whole.</summary>
    protected long Length { get; private set; }

    public void Flush(bool last)
    {
        bool overflowed;
        lock (_gate)
        {
            _storing.ResetWrittenCount();
            (_filling, _storing, overflowed, _overflowed) = (_storing, _filling, _overflowed, false);
        }

        Store(_storing.WrittenSpan, last);
        if (overflowed)
        {
            throw new IOException("The disk is too slow, and some of the recording was dropped.");
        }
    }

    public void Close()
    {
        using (_file)
        {
            // A write that a full disk cut short may have left part of itself behind.
            _file!.SetLength(Length);
            _file.Flush(flushToDisk: true);
        }
    }

    /// <summary>On the clock thread. The two parts are kept or dropped together.</summary>
    protected void Spool(ReadOnlySpan<byte> first, ReadOnlySpan<byte> second = default)
    {
        lock (_gate)
        {
            _overflowed |= _filling.WrittenCount > mostSpooled;
            if (!_overflowed)
            {
                _filling.Write(first);
                _filling.Write(second);
            }
        }
    }

    /// <summary>On the disk thread, with what was spooled since the last time.</summary>
    protected abstract void Store(ReadOnlySpan<byte> spooled, bool last);

    protected void Append(ReadOnlySpan<byte> bytes)
    {
        if (!bytes.IsEmpty)
        {
            Overwrite(Length, bytes);
            Length += bytes.Length;
        }
    }

    protected void Overwrite(long offset, ReadOnlySpan<byte> bytes) =>
        RandomAccess.Write((_file ??= Create()).SafeFileHandle, bytes, offset);

    private FileStream Create()
    {
        // A recording is evidence: one that is already there is never replaced.
        var options = new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.Write, BufferSize = 0 };
        var folder = System.IO.Path.GetDirectoryName(System.IO.Path.GetFullPath(path))!;
        if (OperatingSystem.IsWindows())
        {
            Directory.CreateDirectory(folder);
        }
        else
        {
            Directory.CreateDirectory(folder, OwnerOnly | UnixFileMode.UserExecute);
            options.UnixCreateMode = OwnerOnly;
        }

        return new FileStream(path, options);
    }
}
