namespace Ng911.Sip;

/// <summary>
/// Keeps users' bindings (RFC 3261 §10.3). An address of record is a user's name, in whatever domain. Used on the loop only.
/// </summary>
public sealed class Registrar(EventLoop loop, DigestAuthenticator authenticator)
{
    private const int LongestSeconds = 3600;
    private const int MaxBindingsPerUser = 10;

    private readonly Dictionary<string, List<Binding>> _bindings = [];

    /// <summary>Raised with a user's name after any of their bindings is added, refreshed or removed, or expires.</summary>
    public event Action<string>? Changed;

    public IEnumerable<Binding> Bindings
    {
        get
        {
            loop.AssertOnLoop();
            return _bindings.Values.SelectMany(bindings => bindings);
        }
    }

    /// <summary>The most recently registered first.</summary>
    public IReadOnlyList<Binding> BindingsOf(string user)
    {
        loop.AssertOnLoop();
        return _bindings.GetValueOrDefault(user) ?? [];
    }

    /// <summary>Restores bindings from before a restart, except for users who have registered since.</summary>
    public void Restore(IEnumerable<Binding> stored)
    {
        loop.AssertOnLoop();
        var current = stored.Where(binding => binding.Expires > loop.Time.GetUtcNow());
        foreach (var bindings in current.GroupBy(binding => binding.User))
        {
            if (!_bindings.ContainsKey(bindings.Key))
            {
                Replace(bindings.Key, [.. bindings.OrderByDescending(binding => binding.Expires)]);
            }
        }
    }

    /// <summary>Removes a binding before it expires.</summary>
    public void Remove(Binding binding)
    {
        if (BindingsOf(binding.User).Contains(binding))
        {
            Replace(binding.User, [.. BindingsOf(binding.User).Where(other => other != binding)]);
        }
    }

    public async Task HandleAsync(ServerTransaction register)
    {
        loop.AssertOnLoop();
        if (await authenticator.AuthenticateAsync(register) is not { } user)
        {
            return;
        }

        if ((register.Request.To.Uri as SipUri)?.User != user)
        {
            register.Respond(403, "A user may register only their own address");
        }
        else if (Apply(user, register, out var bindings) is { } fault)
        {
            register.Respond(400, fault);
        }
        else
        {
            register.Respond(Listing(register, bindings));
            if (register.Request.Headers.Has("Contact"))
            {
                Replace(user, bindings);
            }
        }
    }

    // Works on a copy, because a REGISTER takes effect whole or not at all.
    private string? Apply(string user, ServerTransaction register, out List<Binding> bindings)
    {
        var request = register.Request;
        var contacts = request.Headers.Values("Contact").ToList();
        var seconds = request.Headers.Number("Expires") ?? LongestSeconds;
        bindings = [.. BindingsOf(user)];
        if (contacts.Contains("*"))
        {
            bindings.Clear();
            return contacts.Count == 1 && seconds == 0 ? null : "Contact * needs Expires: 0 and no other contact";
        }

        foreach (var text in contacts)
        {
            if (NameAddress.Read(text) is not { Uri: SipUri uri } contact)
            {
                return "A Contact is not a SIP URI";
            }

            if (BindingsOf(user).Any(old => old.IsAt(uri) && old.CallId == request.CallId && old.Sequence >= request.CSeq.Number))
            {
                return "CSeq is out of order";
            }

            bindings.RemoveAll(old => old.IsAt(uri));
            var wanted = Syntax.TryNumber(contact.Parameters["expires"], out var asked) ? asked : seconds;
            var granted = Math.Min(wanted, LongestSeconds);
            if (granted > 0)
            {
                var binding = new Binding(user, uri, register.Source, loop.Time.GetUtcNow().AddSeconds(granted));
                bindings.Insert(0, binding with { CallId = request.CallId, Sequence = request.CSeq.Number });
            }
        }

        bindings = [.. bindings.Take(MaxBindingsPerUser)];
        return null;
    }

    private SipResponse Listing(ServerTransaction register, List<Binding> bindings)
    {
        var response = register.CreateResponse(200);
        foreach (var binding in bindings)
        {
            var seconds = (long)Math.Ceiling((binding.Expires - loop.Time.GetUtcNow()).TotalSeconds);
            response.Headers.Add("Contact", $"<{binding.Contact}>;expires={Math.Max(seconds, 1)}");
        }

        return response;
    }

    private void Replace(string user, List<Binding> bindings)
    {
        foreach (var added in bindings.Except(BindingsOf(user)))
        {
            loop.After(added.Expires - loop.Time.GetUtcNow(), () => Remove(added));
        }

        _bindings[user] = bindings;
        Changed?.Invoke(user);
    }
}
