using Microsoft.Extensions.Logging;

namespace Ng911.Media;

/// <summary>
/// A conference's audio, text and video on their way to files that can be played at any moment, even after a crash.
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
        (_path, _clock, _logger) = (path, clock, logger);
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

    /// <summary>Why the recording is not reaching the disk just now; null again once it does.</summary>
    public string? CurrentFault => _tracks.Select(track => track.Fault).FirstOrDefault(fault => fault is not null);

    internal bool HasEnded => _ended;

    /// <summary>Repairs and hashes the files of a recording that a crash cut off. With no files, the list is empty.</summary>
    /// <exception cref="IOException">A file is there but cannot be read or repaired.</exception>
    public static Task<IReadOnlyList<RecordedFile>> RecoverAsync(string pathWithoutExtension) =>
        Task.Run(() => Recovery.Recover(pathWithoutExtension));

    void IRecorder.WriteAudio(ReadOnlySpan<MediaParty> parties)
    {
        _audio.Capture(parties);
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

    /// <summary>Writes what has gathered. A track that fails is tried again the next time.</summary>
    internal void Flush(bool last)
    {
        foreach (var track in _tracks)
        {
            Attempt(() => track.Flush(last, Report));
        }
    }

    internal void Close()
    {
        List<RecordedFile> files = [];
        foreach (var track in _tracks.Where(track => track.Exists))
        {
            Attempt(track.Close);
            if (track.Exists)
            {
                Attempt(() => files.Add(RecordedFile.Of(track.Path, track.Kind)));
            }
        }

        _finished.SetResult(files);
    }

    private void Report(RecordingGap gap)
    {
        Fail(gap.Cause);
        Attempt(() => GapLeft?.Invoke(gap));
    }

    private void Attempt(Action work)
    {
        try
        {
            work();
        }
        catch (Exception error)
        {
            // Whatever it is, it must end neither the thread that writes every recording nor the process.
            Fail(error.Message);
        }
    }

    private void Fail(string cause)
    {
        if (Interlocked.CompareExchange(ref _fault, cause, null) is null)
        {
            Log.RecordingFault(_logger, _path, cause);
        }
    }
}
