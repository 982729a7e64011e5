using Ng911.Media;
using Ng911.Psapd.Incidents;
using Ng911.Psapd.Interactions;
using Ng911.Psapd.Records;
using Ng911.Sip;

namespace Ng911.Psapd.Ivr;

/// <summary>Begins a <see cref="Screening"/> for each caller who is near a known incident.</summary>
internal sealed class Screenings(
    Switchboard switchboard,
    IncidentBook incidents,
    IncidentTypes types,
    Voice voice,
    Recogniser recogniser,
    EventLoop loop,
    PsapOptions options)
{
    public Screening? Begin(Interaction call, Participant caller)
    {
        if (incidents.Near(call.Record) is not { } incident)
        {
            return null;
        }

        var screening = new Screening(call, caller, switchboard, voice, recogniser, loop, options.AnswerTimeout);
        _ = screening.RunAsync(incident, types.Find(incident.Type));
        return screening;
    }
}

/// <summary>
/// Asks a queued caller whether they are reporting a known incident, and if so whether they will stay. Only a clear
/// yes and then a clear no ends the call. The caller keeps their place meanwhile, and a call-taker who comes free
/// cuts the questions short.
/// </summary>
internal sealed class Screening(
    Interaction call,
    Participant caller,
    Switchboard switchboard,
    Voice voice,
    Recogniser recogniser,
    EventLoop loop,
    TimeSpan answerTimeout)
{
    private const int MostUtterances = 3;

    private TaskCompletionSource<bool?>? _answer;
    private bool _isStopped;

    public void Press(char digit)
    {
        if (_answer?.TrySetResult(digit switch { '1' => true, '2' => false, _ => null }) != true)
        {
            switchboard.Send(call, new CancelDismissal());
        }
    }

    public void Stop()
    {
        _isStopped = true;
        _answer?.TrySetResult(null);
    }

    public async Task RunAsync(Incident incident, IncidentType? type)
    {
        if (Voice.Describe(type, incident.Place) is not { } description
            || await voice.TellAsync(type!, description) is not { } told
            || _isStopped)
        {
            return;
        }

        if (await AskAsync($"Calling about {description}?", Sound.Concat(told, voice["same-incident"])) == true)
        {
            switchboard.Send(call, new JoinIncident(incident.Id));
            if (await AskAsync("Stay on the line?", voice["stay"]) == false)
            {
                // A caller who was misheard can take it back with any key until the goodbye is over.
                switchboard.Send(call, new Dismiss(CallOutcome.Duplicate));
                return;
            }
        }

        if (!_isStopped)
        {
            caller.Play(voice.Waiting, loop: true);
        }
    }

    // A key counts at any time. Speech counts only after the prompt, whose own "yes or no" may echo back from a speakerphone.
    private async Task<bool?> AskAsync(string question, Sound prompt)
    {
        var answer = _answer = new TaskCompletionSource<bool?>(TaskCreationOptions.RunContinuationsAsynchronously);
        using var listening = new CancellationTokenSource();
        var heard = listening.Token;
        switchboard.Send(call, new Note("asked", Text: question));
        var spoken = recogniser.IsAvailable ? Sound.Concat(prompt, voice["or-say"]) : prompt;
        caller.Play(spoken, finished: () => loop.Queue(Listen));
        var result = await answer.Task;
        listening.Cancel();
        if (_isStopped)
        {
            return null;
        }

        var words = result switch { true => "yes", false => "no", null => "no clear answer" };
        switchboard.Send(call, new Note("replied", call.Caller?.Name, words));
        return result;

        void Listen()
        {
            if (!answer.Task.IsCompleted)
            {
                switchboard.Send(call, new Note("listening"));
                loop.After(answerTimeout, () => answer.TrySetResult(null));
                _ = HearAsync(answer, heard);
            }
        }
    }

    // A cough or a word that is not understood leaves the rest of the time for another try.
    private async Task HearAsync(TaskCompletionSource<bool?> answer, CancellationToken cancellation)
    {
        for (var tries = 0; tries < MostUtterances && !answer.Task.IsCompleted; tries++)
        {
            if (await recogniser.HearAsync(caller, cancellation) is { } spoken)
            {
                answer.TrySetResult(spoken);
            }
        }
    }
}
