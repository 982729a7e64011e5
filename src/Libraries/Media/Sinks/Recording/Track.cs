namespace Ng911.Media;

/// <summary>
/// One file of a recording. The media thread buffers bytes in memory, and the disk thread writes them. Bytes that fail to be
/// written stay in memory and are retried, so only a long failure, or one that lasts past the end of the call, leaves a gap.
/// </summary>
/// <param name="maxBufferedBytes">How many bytes may wait for the disk before more are dropped.</param>
internal abstract class Track(string path, MediaKind kind, int maxBufferedBytes, MediaClock clock)
{
    private const UnixFileMode OwnerOnly = UnixFileMode.UserRead | UnixFileMode.UserWrite;
    private const string TooSlow = "The disk is too slow";

    private readonly Lock _gate = new();
    private Batch _filling = new(maxBufferedBytes, clock);
    private volatile string? _failure;

    // The rest belongs to the disk thread.
    private Batch _storing = new(maxBufferedBytes, clock);
    private ReadOnlyMemory<byte> _unwritten;
    private long _gapBytes;
    private long _length;
    private bool _hasContent;
    private FileStream? _file;

    public string Path => path;

    public MediaKind Kind => kind;

    public bool Exists => _file is not null;

    /// <summary>Why writing to the file is failing now, or null.</summary>
    public string? Fault
    {
        get
        {
            lock (_gate)
            {
                return _failure ?? (_filling.DroppedBytes > 0 ? TooSlow : null);
            }
        }
    }

    protected MediaClock Clock => clock;

    /// <summary>
    /// Whether an offset in the file corresponds to a time, so that dropped bytes must be replaced with zeros.
    /// </summary>
    protected virtual bool FillsGaps => false;

    /// <summary>The largest file that the format allows.</summary>
    protected virtual long MaxBytes => long.MaxValue;

    /// <summary>Writes what is buffered, and calls <paramref name="onGap"/> for each part that is permanently lost.</summary>
    public void Flush(bool last, Action<RecordingGap> onGap)
    {
        try
        {
            if (_failure is not null)
            {
                Store(onGap);
            }

            lock (_gate)
            {
                (_filling, _storing) = (_storing, _filling);
            }

            _gapBytes = FillsGaps ? _storing.DroppedBytes : 0;
            _unwritten = Encode(_storing.Kept, last);
            Store(onGap);
            _failure = null;
        }
        catch (Exception error)
        {
            // The runtime appends the file's path, which is of no use to the call-taker who reads the cause.
            _failure = error.Message.Split(" : '")[0].TrimEnd('.');
            if (last && (_storing.From ?? _filling.From) is { } from)
            {
                var until = _filling.From is null ? _storing.Until : _filling.Until;
                onGap(new RecordingGap(kind, from, until - from, _failure));
            }

            throw;
        }
    }

    public void Close()
    {
        using (_file)
        {
            // A write that a full disk cut short may have left partial data.
            _file!.SetLength(_length);
            _file.Flush(flushToDisk: true);
        }

        // A full disk lets a file be created, but one without its header cannot be played.
        if (_length == 0)
        {
            _file = null;
            File.Delete(path);
        }
    }

    /// <summary>Called under the conference's lock. The two parts are kept or dropped together.</summary>
    protected void Buffer(ReadOnlySpan<byte> first, ReadOnlySpan<byte> second = default)
    {
        lock (_gate)
        {
            _filling.Add(first, second);
        }
    }

    /// <summary>On the disk thread: the file's next bytes, which must stay valid until the next call.</summary>
    protected virtual ReadOnlyMemory<byte> Encode(ReadOnlyMemory<byte> buffered, bool last) => buffered;

    /// <summary>The header for a file of that length. Its size is fixed, or zero while the file should not exist yet.</summary>
    protected virtual byte[] Header(long fileLength) => [];

    /// <summary>Progress is saved after each step, so a retry after a failure writes nothing twice.</summary>
    private void Store(Action<RecordingGap> onGap)
    {
        var hasNewData = _storing.From is not null || !_unwritten.IsEmpty;
        if (_length + _unwritten.Length + _gapBytes > MaxBytes)
        {
            throw new IOException("The file has reached the largest size that its format allows.");
        }

        if (_length == 0)
        {
            Append(Header(0));
        }
        else if (hasNewData && !_hasContent)
        {
            // The header may have been written before the format was known, and a repair after a crash relies on it.
            Write(0, Header(_length));
        }

        _hasContent |= hasNewData;
        Append(_unwritten.Span);
        _unwritten = default;
        if (_gapBytes > 0)
        {
            _file!.SetLength(_length + _gapBytes);
            _length += _gapBytes;
            _gapBytes = 0;
        }

        if (hasNewData)
        {
            Write(0, Header(_length));
        }

        if (_storing.DroppedFrom is { } from)
        {
            onGap(new RecordingGap(kind, from, _storing.Until - from, _failure ?? TooSlow));
        }

        _storing.Clear();
    }

    private void Append(ReadOnlySpan<byte> bytes)
    {
        Write(_length, bytes);
        _length += bytes.Length;
    }

    private void Write(long offset, ReadOnlySpan<byte> bytes)
    {
        if (!bytes.IsEmpty)
        {
            _file ??= Create();
            RandomAccess.Write(_file.SafeFileHandle, bytes, offset);
        }
    }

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
