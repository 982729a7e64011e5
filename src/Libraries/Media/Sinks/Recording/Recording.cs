using Microsoft.Extensions.Logging;

namespace Ng911.Media;

/// <summary>
/// Records a conference's audio, text and video to files that are playable at any moment, even after a crash.
/// </summary>
public sealed class Recording : IRecorder
{
    private readonly TaskCompletionSource<IReadOnlyList<RecordedFile>> _finished =
        new(TaskCreationOptions.RunContinuationsAsynchronously);

    private readonly string _path;
    private readonly MediaClock _clock;
    private readonly ILogger _logger;
    private readonly AudioTrack _audio;
    private readonly TranscriptTrack _transcript;
    private readonly Dictionary<(MediaParty, Codec), VideoTrack> _videos = [];

    // Replaced, never changed, because the disk thread reads it without the conference's lock.
    private volatile Track[] _tracks;
    private volatile bool _ended;
    private string? _fault;

    internal Recording(string path, MediaClock clock, ILogger logger)
    {
        _path = path;
        _clock = clock;
        _logger = logger;
        _audio = new AudioTrack(path + AudioTrack.Extension, clock);
        _transcript = new TranscriptTrack(path + TranscriptTrack.Extension, clock);
        _tracks = [_audio, _transcript];
    }

    /// <summary>Raised on the disk thread once a gap is over, and always before <see cref="Finished"/>.</summary>
    public event Action<RecordingGap>? GapLeft;

    /// <summary>The files that were written, once the conference is disposed and they are closed. It never fails.</summary>
    public Task<IReadOnlyList<RecordedFile>> Finished => _finished.Task;

    public string AudioPath => _audio.Path;

    /// <summary>The first thing that went wrong, even if nothing was lost by it; otherwise null.</summary>
    public string? Fault => Volatile.Read(ref _fault);

    /// <summary>Why writing to the disk is failing now, or null if it is not.</summary>
    public string? CurrentFault => _tracks.Select(track => track.Fault).FirstOrDefault(fault => fault is not null);

    internal bool HasEnded => _ended;

    /// <summary>Repairs and hashes the files of a recording that a crash cut off. With no files, the list is empty.</summary>
    /// <exception cref="IOException">A file is there but cannot be read or repaired.</exception>
    public static Task<IReadOnlyList<RecordedFile>> RecoverAsync(string pathWithoutExtension) =>
        Task.Run(() => Recovery.Recover(pathWithoutExtension));

    void IRecorder.WriteAudio(ReadOnlySpan<MediaParty> parties)
    {
        _audio.WriteFrame(parties);
        _transcript.WriteIdleLines();
    }

    void IRecorder.WriteText(TextAddress address, string text) => _transcript.Add(address.Source, address.OnlyTo?.Label, text);

    bool IRecorder.WriteVideo(MediaParty sender, in RtpPacket packet, PayloadFormat format, long index)
    {
        if (!_videos.TryGetValue((sender, format.Codec), out var track))
        {
            track = new VideoTrack(VideoTrack.PathOf(_path, _videos.Count + 1, format.Codec), format, sender.Label, _clock);
            _videos.Add((sender, format.Codec), track);
            _tracks = [.. _tracks, track];
        }

        return track.Add(packet, index);
    }

    void IRecorder.End()
    {
        _transcript.WriteAllLines();
        _ended = true;
    }

    internal void Abandon()
    {
        _fault = "The conference was over before recording began.";
        _finished.SetResult([]);
    }

    /// <summary>Writes what is buffered. A track that fails is tried again in the next flush.</summary>
    internal void Flush(bool last)
    {
        foreach (var track in _tracks)
        {
            CatchFault(() => track.Flush(last, ReportGap));
        }
    }

    internal void Close()
    {
        List<RecordedFile> files = [];
        foreach (var track in _tracks.Where(track => track.Exists))
        {
            CatchFault(track.Close);
            if (track.Exists)
            {
                CatchFault(() => files.Add(RecordedFile.Of(track.Path, track.Kind)));
            }
        }

        _finished.SetResult(files);
    }

    private void ReportGap(RecordingGap gap)
    {
        SetFault(gap.Cause);
        CatchFault(() => GapLeft?.Invoke(gap));
    }

    private void CatchFault(Action work)
    {
        try
        {
            work();
        }
        catch (Exception error)
        {
            // An exception that escaped would end the disk thread, and with it the process.
            SetFault(error.Message);
        }
    }

    private void SetFault(string cause)
    {
        if (Interlocked.CompareExchange(ref _fault, cause, null) is null)
        {
            Log.RecordingFault(_logger, _path, cause);
        }
    }
}
