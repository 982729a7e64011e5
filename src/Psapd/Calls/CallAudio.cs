using Ng911.Psapd.Ivr;
using Ng911.Psapd.Legs;

namespace Ng911.Psapd.Calls;

/// <summary>Sets who hears whom in a call, and what is played to whom, from the state of its legs.</summary>
internal sealed class CallAudio(Call call)
{
    private readonly Dictionary<Leg, Programme> _playing = [];
    private Screening? _screening;
    private bool _wasScreened;

    private enum Programme
    {
        None,
        Queue,
        Hold,
        Ringback,
    }

    public void Arrange()
    {
        foreach (var gone in _playing.Keys.Except(call.Legs).ToList())
        {
            _playing.Remove(gone);
        }

        foreach (var leg in call.Legs)
        {
            var programme = ProgrammeFor(leg);

            // A phone that holds may play music, which would drown the others.
            leg.Participant.Muted = leg.IsMuted || leg.Role == LegRole.Listener || (leg.IsHolding && leg.Role != LegRole.Caller);
            leg.Participant.Held = leg.Role == LegRole.Caller && call.IsHeld;
            leg.Participant.HeardOnlyBy = leg.IsCovert
                ? [.. call.Legs.Where(other => other.Hears(leg)).Select(other => other.Participant)]
                : null;
            if (!_playing.ContainsKey(leg) && leg.Role == LegRole.Caller)
            {
                leg.Participant.DigitPressed += digit => call.Exchange.Loop.Queue(() => Press(digit));
            }

            if (!_playing.TryGetValue(leg, out var playing) || playing != programme)
            {
                Play(leg, _playing[leg] = programme);
            }
        }
    }

    /// <summary>A caller who cannot speak may answer a call-taker's questions by key, so each press is shown.</summary>
    public void Press(char digit)
    {
        if (!call.IsEnded)
        {
            call.Note("key", call.Caller?.Name, digit.ToString());
            _screening?.Press(digit);
        }
    }

    public void Stop()
    {
        _screening?.Stop();
        _screening = null;
    }

    private Programme ProgrammeFor(Leg leg) => leg switch
    {
        { IsConnected: false } => Programme.None,
        { Role: not LegRole.Caller } =>
            call.Caller is not IncomingLeg and { IsConnected: false } ? Programme.Ringback : Programme.None,
        _ when call.Record.Kind == Records.CallKind.Test => Programme.None,
        _ when !call.IsAttended => call.IsQueued ? Programme.Queue : Programme.Hold,
        _ when call.IsKeptWaiting => Programme.Hold,
        _ => Programme.None,
    };

    private void Play(Leg leg, Programme programme)
    {
        var voice = call.Exchange.Voice;
        if (leg.Role == LegRole.Caller)
        {
            Stop();
        }

        switch (programme)
        {
            case Programme.Queue:
                leg.Participant.Play(voice.Waiting, loop: true);
                if (leg.Media.Contains("text"))
                {
                    leg.Participant.SendText(Voice.WaitingText, call.Exchange.Options.Name);
                }

                Screen(leg);
                break;
            case Programme.Hold:
                leg.Participant.Play(voice.Holding, loop: true);
                break;
            case Programme.Ringback:
                leg.Participant.Play(Voice.Ringback, loop: true);
                break;
            default:
                leg.Participant.StopPlaying();
                break;
        }
    }

    // A caller who has already spoken to someone is not asked whether they need to.
    private void Screen(Leg caller)
    {
        if (!_wasScreened && call.Record.AnsweredAt is null && call.Exchange.Incidents.Near(call.Record) is { } incident)
        {
            _wasScreened = true;
            _screening = new Screening(call, caller.Participant, incident);
        }
    }
}
