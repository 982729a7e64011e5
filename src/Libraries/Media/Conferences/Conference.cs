using System.Runtime.InteropServices;
using Microsoft.Extensions.Logging;

namespace Ng911.Media;

/// <summary>One call's media. Each participant hears all the others and never itself.</summary>
public sealed class Conference : IDisposable
{
    private readonly DiskWriter _disk;
    private readonly RateLimitedErrorLog _errors;
    private readonly ILogger _logger;
    private readonly Action<Conference> _ended;

    // The participants and their media, both in the order they joined.
    private readonly List<Participant> _participants = [];
    private readonly List<MediaParty> _parties = [];

    // Tick fills these under the lock and empties them outside it. Nothing else uses them.
    private readonly Queue<Action> _events = [];
    private readonly Queue<Participant> _withListeners = [];
    private Recording? _recording;
    private bool _disposed;

    internal Conference(
        MediaClock clock,
        PortPool ports,
        PortWatch watch,
        CodecTable codecs,
        DiskWriter disk,
        RateLimitedErrorLog errors,
        ILogger logger,
        Action<Conference> ended)
    {
        Clock = clock;
        Ports = ports;
        Watch = watch;
        Codecs = codecs;
        _disk = disk;
        _errors = errors;
        _logger = logger;
        _ended = ended;
        Recorders = new RecorderList(LogError);
        Text = new TextRouter(_parties, Recorders.WriteText);
        Video = new VideoRelay(_parties);
    }

    /// <summary>Guards the conference and everything in it, so its parts need no locks of their own.</summary>
    internal Lock Gate { get; } = new();

    internal MediaClock Clock { get; }

    internal PortPool Ports { get; }

    internal PortWatch Watch { get; }

    internal CodecTable Codecs { get; }

    internal RecorderList Recorders { get; }

    internal TextRouter Text { get; }

    internal VideoRelay Video { get; }

    /// <param name="label">The name that the others see beside its text, and that the recording gives it.</param>
    public Participant Join(string label)
    {
        var participant = new Participant(this, label);
        lock (Gate)
        {
            if (_disposed)
            {
                participant.Dispose();
            }
            else
            {
                _participants.Add(participant);
                _parties.Add(participant.Party);
            }
        }

        return participant;
    }

    /// <summary>Records from now until the conference is disposed. A second call returns the same recording.</summary>
    public Recording Record(string pathWithoutExtension)
    {
        lock (Gate)
        {
            if (_recording is null)
            {
                _recording = new Recording(pathWithoutExtension, Clock, _logger);
                if (_disposed)
                {
                    _recording.Abandon();
                }
                else
                {
                    Recorders.Add(_recording);
                    _disk.Add(_recording);
                }
            }

            return _recording;
        }
    }

    public void Dispose()
    {
        lock (Gate)
        {
            if (_disposed)
            {
                return;
            }

            _disposed = true;
            foreach (var participant in _participants.ToArray())
            {
                participant.Dispose();
            }

            Recorders.RemoveAll();
        }

        _ended(this);
    }

    /// <summary>Feeds a recorder from the next frame on. If the conference is over, the recorder is ended at once.</summary>
    internal void AddRecorder(IRecorder recorder)
    {
        lock (Gate)
        {
            Recorders.Add(recorder);
            if (_disposed)
            {
                Recorders.Remove(recorder);
            }
        }
    }

    /// <summary>Ends a recorder before the conference ends.</summary>
    internal void RemoveRecorder(IRecorder recorder)
    {
        lock (Gate)
        {
            Recorders.Remove(recorder);
        }
    }

    /// <summary>Called under the lock by a participant that leaves.</summary>
    internal void Remove(Participant participant)
    {
        _participants.Remove(participant);
        _parties.Remove(participant.Party);
    }

    /// <summary>Queues an event, to be raised when this frame's work is done and the lock is released.</summary>
    internal void QueueEvent(Action raise) => _events.Enqueue(raise);

    internal void LogError(Exception error) => _errors.Write(error, Clock.Frame);

    /// <summary>Runs one frame. Any thread may tick a conference, but only one thread at a time.</summary>
    internal void Tick(long frame)
    {
        try
        {
            lock (Gate)
            {
                Clock.AdvanceTo(frame);
                if (!_disposed)
                {
                    ProcessFrame();
                }
            }
        }
        catch (Exception error)
        {
            LogError(error);
        }

        while (_withListeners.TryDequeue(out var participant))
        {
            participant.CallListeners();
        }

        while (_events.TryDequeue(out var raise))
        {
            raise();
        }
    }

    private void ProcessFrame()
    {
        foreach (var participant in _participants)
        {
            participant.Party.Receive();
            participant.RunDetectors();
        }

        Text.Deliver();
        Recorders.WriteAudio(CollectionsMarshal.AsSpan(_parties));
        foreach (var participant in _participants)
        {
            participant.Party.Send(_parties);
            participant.AdvancePlayback();
            if (participant.HasListeners)
            {
                _withListeners.Enqueue(participant);
            }
        }
    }
}
