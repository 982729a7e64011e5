using Ng911.Location;
using Ng911.Platform.Accounts;
using Ng911.Psapd.Distribution;
using Ng911.Psapd.Interactions;
using Ng911.Sip;

namespace Ng911.Psapd.Transfers;

/// <summary>
/// Works out whom a call-taker means: a colleague, the police, fire or EMS of a place, a number, or a SIP address.
/// </summary>
internal sealed class Destinations(
    SipStack stack, PsapOptions options, Roster roster, AccountStore accounts, Responders responders, Agencies agencies)
{
    /// <summary>For what a person types: a URI, or a name or number alone.</summary>
    public Task<Result<Destination>> FindAsync(string target, Place? place) =>
        (AbsoluteUri.Read(target = target.Trim()) ?? (target.Contains('@') ? SipUri.Read("sip:" + target) : null)) is { } uri
            ? FindAsync(uri, place)
            : target.Length == 0
                ? Task.FromResult<Result<Destination>>(new Refusal(400, "Say whom to call"))
                : FindAsync(SipUri.Of(target, options.ElementId), place);

    public async Task<Result<Destination>> FindAsync(AbsoluteUri uri, Place? place)
    {
        var user = (uri as SipUri)?.User;
        var isOurs = uri is SipUri sip && IsOurDomain(sip, user);
        if (isOurs && user is not null && (roster.Find(user)?.Account ?? await accounts.FindAsync(user)) is { } account)
        {
            var colleague = roster.Of(account);
            return Checks.Unreachable(colleague.Name, colleague.Status) is { } refusal
                ? refusal
                : Destination.Of(colleague.Name, options.ElementId);
        }

        if (Responders.ServiceNamed(isOurs ? user ?? "" : uri.ToString()) is { } service)
        {
            return await responders.FindAsync(service, place);
        }

        if (uri is TelUri || isOurs)
        {
            return Numbered(uri, user);
        }

        return uri is SipUri { Scheme: "sip" } outside
            ? new Destination(outside.WithoutHeaders().ToString(), outside.WithoutHeaders())
            {
                IsAgency = agencies.Lists(outside) || responders.HasNamed(outside.WithoutHeaders()),
            }
            : new Refusal(416, $"{uri.Scheme}: addresses cannot be called");
    }

    // Phones put their registrar's name after the @, and we cannot know every name that it goes by.
    private bool IsOurDomain(SipUri uri, string? user) =>
        stack.IsOurs(uri) || uri.Host == options.ElementId
        || (uri.Port is null && stack.Listeners.Any(listener => listener.Address.Equals(uri.Address)))
        || (roster.Find(user ?? "") is { } colleague
            && (uri is { Port: null, Address: null } || colleague.Phones.Any(phone => IsAt(phone, uri))));

    private static bool IsAt(Binding phone, SipUri uri) => (phone.Contact.Host, phone.Contact.Port) == (uri.Host, uri.Port);

    private Result<Destination> Numbered(AbsoluteUri uri, string? user)
    {
        var digits = options.Numbering.NumberOf(uri) ?? (uri as TelUri)?.Number ?? user;
        return digits is null || digits.Any(char.IsLetter) ? new Refusal(404, $"Nobody here is called {digits}")
            : options.Outbound is not { } trunk ? new Refusal(404, "No Outbound trunk is configured for telephone numbers")
            : new Destination(digits, trunk.WithUser(digits).With("user", "phone")) { IsAgency = agencies.ListsNumber(digits) };
    }
}
