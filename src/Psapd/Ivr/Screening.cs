using Ng911.Media;
using Ng911.Psapd.Calls;
using Ng911.Psapd.Incidents;
using Ng911.Psapd.Records;

namespace Ng911.Psapd.Ivr;

/// <summary>
/// Asks a queued caller whether they are reporting a known incident, and if so whether they will stay. Only a clear
/// yes and then a clear no ends the call. The caller keeps their place meanwhile, and a call-taker who comes free
/// cuts the questions short.
/// </summary>
internal sealed class Screening
{
    private const int MostUtterances = 3;

    private readonly Call _call;
    private readonly Participant _caller;
    private TaskCompletionSource<bool?>? _answer;
    private bool _isStopped;

    public Screening(Call call, Participant caller, Incident incident)
    {
        (_call, _caller) = (call, caller);
        _ = RunAsync(incident);
    }

    private Exchange Exchange => _call.Exchange;

    public void Press(char digit)
    {
        if (_answer?.TrySetResult(digit switch { '1' => true, '2' => false, _ => null }) != true && _call.Reprieve())
        {
            _caller.Play(Exchange.Voice.Waiting, loop: true);
        }
    }

    public void Stop()
    {
        _isStopped = true;
        _answer?.TrySetResult(null);
    }

    private async Task RunAsync(Incident incident)
    {
        var voice = Exchange.Voice;
        var type = Exchange.IncidentTypes.Find(incident.Type);
        if (Voice.Describe(type, incident.Place) is not { } description
            || await voice.TellAsync(type!, description) is not { } told
            || _isStopped)
        {
            return;
        }

        if (await AskAsync($"Calling about {description}?", Sound.Concat(told, voice["same-incident"])) == true)
        {
            _call.JoinIncident(incident.Id);
            if (await AskAsync("Stay on the line?", voice["stay"]) == false)
            {
                // A caller who was misheard can take it back with any key until the goodbye is over.
                _call.Dismiss(CallOutcome.Duplicate, voice["goodbye"]);
                return;
            }
        }

        if (!_isStopped)
        {
            _caller.Play(voice.Waiting, loop: true);
        }
    }

    // A key counts at any time. Speech counts only after the prompt, whose own "yes or no" may echo back from a speakerphone.
    private async Task<bool?> AskAsync(string question, Sound prompt)
    {
        var answer = _answer = new TaskCompletionSource<bool?>(TaskCreationOptions.RunContinuationsAsynchronously);
        using var listening = new CancellationTokenSource();
        var heard = listening.Token;
        _call.Note("asked", text: question);
        var spoken = Exchange.Recogniser.IsAvailable ? Sound.Concat(prompt, Exchange.Voice["or-say"]) : prompt;
        _caller.Play(spoken, finished: () => Exchange.Loop.Queue(Listen));
        var result = await answer.Task;
        listening.Cancel();
        if (_isStopped)
        {
            return null;
        }

        _call.Note("replied", _call.Caller?.Name, result switch { true => "yes", false => "no", null => "no clear answer" });
        return result;

        void Listen()
        {
            if (!answer.Task.IsCompleted)
            {
                _call.Note("listening");
                Exchange.Loop.After(Exchange.Options.AnswerTimeout, () => answer.TrySetResult(null));
                _ = HearAsync(answer, heard);
            }
        }
    }

    // A cough or a word that is not understood leaves the rest of the time for another try.
    private async Task HearAsync(TaskCompletionSource<bool?> answer, CancellationToken cancellation)
    {
        for (var tries = 0; tries < MostUtterances && !answer.Task.IsCompleted; tries++)
        {
            if (await Exchange.Recogniser.HearAsync(_caller, cancellation) is { } spoken)
            {
                answer.TrySetResult(spoken);
            }
        }
    }
}
