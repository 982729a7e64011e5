using Ng911.Psapd.Interactions;
using Ng911.Psapd.Legs;
using Ng911.Psapd.Records;
using Ng911.Sip;

namespace Ng911.Psapd.Ivr;

/// <summary>Sets who hears whom in a call, and what is played to whom, from the state of its parties.</summary>
internal sealed class CallAudio(VoiceCall call, Voice voice, Screenings screenings, EventLoop loop, PsapOptions options)
{
    private readonly Dictionary<Leg, Programme> _playing = [];
    private Screening? _screening;
    private Alarm? _farewell;
    private bool _wasScreened;

    private enum Programme
    {
        None,
        Queue,
        Hold,
        Ringback,
    }

    private Interaction State => call.Interaction;

    public void Arrange()
    {
        foreach (var gone in _playing.Keys.Except(call.Legs).ToList())
        {
            _playing.Remove(gone);
        }

        foreach (var leg in call.Legs.ToList())
        {
            var (party, participant) = (leg.Party, leg.Participant);

            // A phone that holds may play music, which would drown the others.
            participant.Muted = party is { IsMuted: true } or { Role: LegRole.Listener }
                or { Media.IsHolding: true, Role: not LegRole.Caller };
            participant.Held = party.Role == LegRole.Caller && State.IsHeld;
            participant.HeardOnlyBy = party.IsCovert
                ? [.. call.Legs.Where(other => other.Party.Hears(party)).Select(other => other.Participant)]
                : null;
            var programme = ProgrammeFor(leg);
            if (!_playing.TryGetValue(leg, out var playing) || playing != programme)
            {
                _playing[leg] = programme;
                Play(leg, programme);
            }
        }
    }

    public void Press(char key) => _screening?.Press(key);

    /// <summary>Plays the last message, and ends the call when it is over.</summary>
    public void SayFarewell(CallOutcome outcome)
    {
        Arrange();
        var farewell = voice[State.Record.Kind == CallKind.Test ? "test" : "goodbye"];
        call.Caller?.Participant.Play(farewell);
        _farewell = loop.After(farewell.Length + TimeSpan.FromSeconds(1), () => call.Send(new End(outcome)));
    }

    public void CancelFarewell()
    {
        _farewell?.Cancel();
        call.Caller?.Participant.Play(voice.Waiting, loop: true);
    }

    public void StopScreening()
    {
        _screening?.Stop();
        _screening = null;
    }

    private Programme ProgrammeFor(Leg leg) => leg switch
    {
        { IsConnected: false } => Programme.None,
        { Party.Role: not LegRole.Caller } =>
            State.Caller is { IsInbound: false, IsConnected: false } ? Programme.Ringback : Programme.None,
        _ when State.Record.Kind == CallKind.Test => Programme.None,
        _ when !State.IsAttended => State.IsToldToWait ? Programme.Queue : Programme.Hold,
        _ when State.IsKeptWaiting => Programme.Hold,
        _ => Programme.None,
    };

    private void Play(Leg leg, Programme programme)
    {
        if (leg.Party.Role == LegRole.Caller)
        {
            StopScreening();
        }

        switch (programme)
        {
            case Programme.Queue:
                leg.Participant.Play(voice.Waiting, loop: true);
                if (leg.Party.Media.Kinds.Contains("text"))
                {
                    leg.Participant.SendText(Voice.WaitingText, options.Name);
                }

                // A caller who has already spoken to someone is not asked whether they need to.
                if (!_wasScreened && State.Record.AnsweredAt is null)
                {
                    _screening = screenings.Begin(State, leg.Participant);
                    _wasScreened = _screening is not null;
                }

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
}
