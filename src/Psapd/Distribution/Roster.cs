using System.Collections.Concurrent;
using Ng911.Platform.Accounts;
using Ng911.Psapd.Interactions;
using Ng911.Sip;
using Ng911.SipHosting;

namespace Ng911.Psapd.Distribution;

/// <summary>The call-takers, and everything that changes their status. Used on the loop only.</summary>
internal sealed class Roster : ISubscriber
{
    // Long enough that a phone which refuses everything is not rung in a tight loop, and that a colleague gets the call.
    private static readonly TimeSpan PauseAfterMiss = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan ConsoleSilence = TimeSpan.FromSeconds(15);

    private readonly Dictionary<string, CallTaker> _callTakers = [];
    private readonly ConcurrentDictionary<string, TimeSpan> _consolesSeen = [];
    private readonly ConcurrentDictionary<string, TimeSpan> _actions = [];
    private readonly ConcurrentDictionary<string, bool> _absent = [];
    private readonly EventLoop _loop;
    private readonly PsapOptions _options;
    private readonly StatusLog _log;
    private Dictionary<string, bool> _awayBeforeRestart = [];
    private long _changes;

    public Roster(EventLoop loop, PsapOptions options, Phones phones, AccountStore accounts, StatusLog log)
    {
        _loop = loop;
        _options = options;
        _log = log;
        phones.Registrar.Changed += user =>
        {
            if (accounts.LastKnown(user) is { } account)
            {
                Registered(Of(account), phones.Registrar.BindingsOf(user));
            }
        };
    }

    /// <summary>Raised after anything about anyone has changed.</summary>
    public event Action? Changed;

    /// <summary>Raised when someone's headset has been plugged in, replaced or unplugged.</summary>
    public event Action<CallTaker>? HeadsetChanged;

    /// <summary>Raised when the last of someone's phones is no longer registered.</summary>
    public event Action<CallTaker>? PhonesGone;

    public IEnumerable<CallTaker> All => _callTakers.Values;

    public IEnumerable<CallTaker> Available => All.Where(callTaker => callTaker.Status == CallTakerStatus.Available);

    public CallTaker? Find(string name) => _callTakers.GetValueOrDefault(name);

    /// <summary>The holder of an account, with its skills and role brought up to date.</summary>
    public CallTaker Of(Account account)
    {
        var callTaker = Find(account.Name)
            ?? (_callTakers[account.Name] = new CallTaker(account) { IsAway = account.Role != Roles.CallTaker });
        callTaker.Account = account;
        return callTaker;
    }

    /// <summary>An account has been changed, or its holder has signed in.</summary>
    public void Update(Account account)
    {
        Of(account);
        Changed?.Invoke();
    }

    /// <summary>An account has been deleted.</summary>
    public void Remove(string name)
    {
        _callTakers.Remove(name);
        Changed?.Invoke();
    }

    /// <summary>
    /// Unlike a new phone, a headset leaves "away" as it is, because every reload of the page plugs it in anew.
    /// </summary>
    public void PlugIn(CallTaker callTaker, BrowserPhone browser)
    {
        callTaker.Browser?.Retire();
        SetBrowser(callTaker, browser);
    }

    public void Unplug(string name, BrowserPhone browser)
    {
        if (Find(name) is { } callTaker && callTaker.Browser == browser)
        {
            SetBrowser(callTaker, null);
        }
    }

    /// <summary>Becoming available also ends wrap-up.</summary>
    public void SetAway(CallTaker callTaker, bool isAway)
    {
        callTaker.IsAway = isAway;
        _absent.TryRemove(callTaker.Name, out _);
        callTaker.Pause?.Cancel();
        _log.SetAway(callTaker.Name, isAway);
        Note(callTaker);
        Changed?.Invoke();
    }

    /// <summary>
    /// Brings back the phones of before a restart, which are not new and so leave those who were away as they were.
    /// </summary>
    public async Task RestoreAsync(Dictionary<string, bool> away, Func<Task> restorePhones)
    {
        _awayBeforeRestart = away;
        await restorePhones();
        _awayBeforeRestart = [];
    }

    /// <summary>Someone's console, or another client of the API, has shown that it is running. Safe from any thread.</summary>
    public void NoteConsole(string name) => _consolesSeen[name] = _loop.Elapsed;

    public bool HasConsole(string name) => _consolesSeen.TryGetValue(name, out var at) && _loop.Elapsed - at < ConsoleSilence;

    /// <summary>Someone has done a thing that takes a person, such as replying or saving a note. Safe from any thread.</summary>
    public void NoteAction(string name)
    {
        _actions[name] = _loop.Elapsed;
        _absent.TryRemove(name, out _);
    }

    public bool HasActedWithin(string name, TimeSpan period) =>
        _actions.TryGetValue(name, out var at) && _loop.Elapsed - at < period;

    /// <summary>Whether someone has lost a text conversation by not being there, and has not acted since.</summary>
    public bool IsAbsent(string name) => _absent.ContainsKey(name);

    public void NoteResponse(CallTaker callTaker, bool isHeard)
    {
        if (callTaker.IsUnresponsive == isHeard)
        {
            callTaker.IsUnresponsive = !isHeard;
            Changed?.Invoke();
        }
    }

    public void On(Interaction interaction, InteractionEvent happened)
    {
        switch (happened)
        {
            case HolderFoundAbsent absent:
                _absent[absent.Account] = true;
                break;
            case var _ when interaction.IsText:
                // Holding a conversation changes nobody's status.
                break;
            case PartyAdded { Party: { Account: { } name } party } when Find(name) is { } callTaker:
                callTaker.Calls.Add((interaction, party));
                Note(callTaker);
                break;
            case PartyConnected { Party.Account: { } name } when Find(name) is { } callTaker:
                Note(callTaker);
                break;
            case PartyLeft { Party.Account: { } name } left when Find(name) is { } callTaker:
                Leave(callTaker, interaction, left);
                break;
        }
    }

    private void Leave(CallTaker callTaker, Interaction call, PartyLeft left)
    {
        var needsWrapUp = left.Party is { IsConnected: true, Serves: true } && call.Record.IsEmergencyWork;
        var pause = needsWrapUp ? _options.WrapUp : left.WasMissed ? PauseAfterMiss : TimeSpan.Zero;
        callTaker.Calls.Remove((call, left.Party));
        if (pause > TimeSpan.Zero)
        {
            callTaker.Pause?.Cancel();
            callTaker.Pause = _loop.After(pause, () => Note(callTaker));
        }

        Note(callTaker);
    }

    private void Note(CallTaker callTaker)
    {
        if (callTaker.Status != callTaker.Noted.Status)
        {
            if (callTaker.Noted.Status == CallTakerStatus.Busy || callTaker.Status == CallTakerStatus.Busy)
            {
                NoteAction(callTaker.Name);
            }

            callTaker.Noted = (callTaker.Status, _loop.Time.GetUtcNow(), ++_changes);
            _log.Add(callTaker.Name, callTaker.Status, callTaker.Noted.Since);
            Changed?.Invoke();
        }
    }

    private void SetBrowser(CallTaker callTaker, BrowserPhone? browser)
    {
        callTaker.Browser = browser;
        callTaker.IsUnresponsive = false;
        HeadsetChanged?.Invoke(callTaker);
        Note(callTaker);
        Changed?.Invoke();
    }

    // A new phone means the start of a shift. A phone that only renews its registration must not undo "away".
    private void Registered(CallTaker callTaker, IReadOnlyList<Binding> phones)
    {
        if (phones.Any(phone => !callTaker.Phones.Any(old => old.Contact.Equals(phone.Contact))))
        {
            var staysAway = callTaker.IsAway && callTaker.Account.Role != Roles.CallTaker;
            SetAway(callTaker, _awayBeforeRestart.GetValueOrDefault(callTaker.Name, staysAway));
        }

        callTaker.Phones = phones;
        callTaker.IsUnresponsive = false;
        callTaker.PlainPhones.Clear();
        if (phones.Count == 0)
        {
            PhonesGone?.Invoke(callTaker);
        }

        Note(callTaker);
    }
}
