using System.Net;
using Ng911.Emergency;
using Ng911.Media;
using Ng911.Sip;

namespace Ng911.Caller;

/// <summary>A stand-in for a call-taker: registers at a PSAP, answers every call, and sends a tone.</summary>
public sealed class AnsweringPhone : IDisposable
{
    private const double Hertz = 700;
    private static readonly TimeSpan RenewalInterval = TimeSpan.FromMinutes(20);

    private readonly Handset _handset;
    private readonly SipUri _address;
    private readonly string _password;

    /// <param name="address">The call-taker's name at the PSAP's address, such as <c>sip:ann@127.0.0.1:5080</c>.</param>
    public AnsweringPhone(SipUri address, string password, TimeProvider time)
    {
        (_address, _password) = (address, password);
        _handset = new Handset(LocalAddresses.Toward(address.Address ?? IPAddress.Loopback), time) { Invited = Answer };
    }

    /// <summary>Raised as the phone answers.</summary>
    public event Action<AnsweredCall>? Answered;

    /// <summary>Registers, and keeps the registration up.</summary>
    /// <returns>The registrar's status.</returns>
    public Task<int> RegisterAsync() => _handset.Stack.Loop.InvokeAsync(async () =>
    {
        var registrar = SipUri.Of(null, $"{_address.Host}:{_address.Port ?? 5060}");
        var register = SipRequest.Create("REGISTER", registrar, new(_address), new(_address));
        var response = await _handset.Agent.RequestAsync(register, contactUser: _address.User);
        if (response.Status == 401 && Digest.Answer(register, response, _address.User!, _password) is { } answer)
        {
            response = await _handset.Agent.RequestAsync(answer, contactUser: _address.User);
        }

        _handset.Stack.Loop.After(RenewalInterval, () => _ = RegisterAsync());
        return response.Status;
    }).Unwrap();

    public void Dispose() => _handset.Dispose();

    private void Answer(ServerTransaction invite)
    {
        var from = invite.Request.From;
        var place = ConveyedLocation.Of(invite.Request).Combined;
        var call = new AnsweredCall((from.Uri as SipUri)?.User ?? from.Uri.ToString(), place);
        var line = _handset.OpenLine(call.Hear);
        line.FarEnd.Play(Sound.Tone(Hertz, TimeSpan.FromSeconds(1)), loop: true);
        if (_handset.Agent.Take(invite, line.Media, _address.User) is not { } session)
        {
            line.Dispose();
            return;
        }

        session.Ended += _ => line.Dispose();
        Answered?.Invoke(call);
        session.Answer();
    }
}
