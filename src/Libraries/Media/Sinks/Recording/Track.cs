namespace Ng911.Media;

/// <summary>
/// One file of a recording. The clock thread spools bytes into memory, and the disk thread stores them. What the disk refuses
/// stays in memory and is tried again, so only a long failure, or one that outlasts the call, leaves a gap.
/// </summary>
/// <param name="mostSpooled">How many bytes may wait for the disk before more are dropped.</param>
internal abstract class Track(string path, MediaKind kind, int mostSpooled, MediaClock clock)
{
    private const UnixFileMode OwnerOnly = UnixFileMode.UserRead | UnixFileMode.UserWrite;
    private const string TooSlow = "The disk is too slow";

    private readonly Lock _gate = new();
    private Batch _filling = new(mostSpooled, clock);
    private volatile string? _failure;

    // The rest belongs to the disk thread.
    private Batch _storing = new(mostSpooled, clock);
    private ReadOnlyMemory<byte> _unwritten;
    private long _unfilled;
    private long _length;
    private bool _hasContent;
    private FileStream? _file;

    public string Path => path;

    public MediaKind Kind => kind;

    public bool Exists => _file is not null;

    /// <summary>Why nothing is reaching the file just now, or null.</summary>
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

    /// <summary>Whether a place in the file stands for a time, so that dropped bytes must be made up with zeros.</summary>
    protected virtual bool FillsGaps => false;

    /// <summary>The most that the file's format holds.</summary>
    protected virtual long MostBytes => long.MaxValue;

    /// <summary>Writes what has gathered, and tells <paramref name="lost"/> of each stretch that never will be.</summary>
    public void Flush(bool last, Action<RecordingGap> lost)
    {
        try
        {
            if (_failure is not null)
            {
                Store(lost);
            }

            lock (_gate)
            {
                (_filling, _storing) = (_storing, _filling);
            }

            _unfilled = FillsGaps ? _storing.DroppedBytes : 0;
            _unwritten = Encode(_storing.Kept, last);
            Store(lost);
            _failure = null;
        }
        catch (Exception error)
        {
            // The runtime appends the file's path, which means nothing to those who are told of the gap.
            _failure = error.Message.Split(" : '")[0].TrimEnd('.');
            if (last && (_storing.From ?? _filling.From) is { } from)
            {
                var until = _filling.From is null ? _storing.Until : _filling.Until;
                lost(new RecordingGap(kind, from, until - from, _failure));
            }

            throw;
        }
    }

    public void Close()
    {
        using (_file)
        {
            // A write that a full disk cut short may have left part of itself behind.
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

    /// <summary>On the clock thread. The two parts are kept or dropped together.</summary>
    protected void Spool(ReadOnlySpan<byte> first, ReadOnlySpan<byte> second = default)
    {
        lock (_gate)
        {
            _filling.Add(first, second);
        }
    }

    /// <summary>On the disk thread: the file's next bytes, which must stay valid until the next call.</summary>
    protected virtual ReadOnlyMemory<byte> Encode(ReadOnlyMemory<byte> spooled, bool last) => spooled;

    /// <summary>The start of a file of that length. It is always equally long, or empty while there should be no file.</summary>
    protected virtual byte[] Header(long fileLength) => [];

    /// <summary>Each step is noted as it succeeds, so a second try after a failure writes nothing twice.</summary>
    private void Store(Action<RecordingGap> lost)
    {
        var hasNews = _storing.From is not null || !_unwritten.IsEmpty;
        if (_length + _unwritten.Length + _unfilled > MostBytes)
        {
            throw new IOException("The file has reached the largest size that its format allows.");
        }

        if (_length == 0)
        {
            Append(Header(0));
        }
        else if (hasNews && !_hasContent)
        {
            // The header may have been written before the format was known, and a repair after a crash relies on it.
            Write(0, Header(_length));
        }

        _hasContent |= hasNews;
        Append(_unwritten.Span);
        _unwritten = default;
        if (_unfilled > 0)
        {
            _file!.SetLength(_length + _unfilled);
            (_length, _unfilled) = (_length + _unfilled, 0);
        }

        if (hasNews)
        {
            Write(0, Header(_length));
        }

        if (_storing.DroppedFrom is { } from)
        {
            lost(new RecordingGap(kind, from, _storing.Until - from, _failure ?? TooSlow));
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
            RandomAccess.Write((_file ??= Create()).SafeFileHandle, bytes, offset);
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
