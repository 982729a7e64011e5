namespace Ng911.Media;

/// <summary>One call's media. Each participant hears all the others and never itself.</summary>
public sealed class Conference : IDisposable
{
    private readonly List<Participant> _participants = [];

    // Filled under the lock and emptied outside it, both on the clock thread.
    private readonly Queue<Action> _events = [];
    private readonly Queue<Participant> _tapped = [];
    private bool _disposed;

    internal Conference(MediaEngine engine)
    {
        Engine = engine;
        Text = new TextExchange(this);
        Video = new VideoRelay(this);
    }

    /// <summary>Guards the conference and everything in it, so the parts below need no locks of their own.</summary>
    internal Lock Gate { get; } = new();

    internal MediaEngine Engine { get; }

    /// <summary>In the order they joined.</summary>
    internal List<Participant> Participants => _participants;

    internal TextExchange Text { get; }

    internal VideoRelay Video { get; }

    internal Recording? Recording { get; private set; }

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
            }
        }

        return participant;
    }

    /// <summary>Records from now until the conference is disposed. A second call returns the same recording.</summary>
    public Recording Record(string pathWithoutExtension)
    {
        lock (Gate)
        {
            if (Recording is null)
            {
                Recording = new Recording(pathWithoutExtension, Engine.Clock, Engine.Logger);
                if (_disposed)
                {
                    Recording.Abandon();
                }
                else
                {
                    Engine.Disk.Add(Recording);
                }
            }

            return Recording;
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

            Recording?.End();
        }

        Engine.Forget(this);
    }

    /// <summary>Has an event raised once the lock is released.</summary>
    internal void Raise(Action raise) => _events.Enqueue(raise);

    internal void Tick()
    {
        try
        {
            lock (Gate)
            {
                if (!_disposed)
                {
                    Exchange();
                }
            }
        }
        catch (Exception error)
        {
            Engine.Survive(error);
        }

        while (_tapped.TryDequeue(out var participant))
        {
            participant.FeedTaps();
        }

        while (_events.TryDequeue(out var raise))
        {
            raise();
        }
    }

    private void Exchange()
    {
        foreach (var participant in _participants)
        {
            participant.Receive();
        }

        Text.Deliver();
        Recording?.Capture(_participants);
        foreach (var participant in _participants)
        {
            participant.Send();
            if (participant.IsTapped)
            {
                _tapped.Enqueue(participant);
            }
        }
    }
}
