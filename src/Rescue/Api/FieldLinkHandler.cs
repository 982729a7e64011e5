using System.Security.Claims;
using Microsoft.AspNetCore.Authentication;
using Microsoft.Extensions.Options;
using Ng911.Rescue.Field;
using Ng911.WebHosting;

namespace Ng911.Rescue.Api;

/// <summary>Authenticates a searcher by the token in their call-out link, and adds the <see cref="Searcher"/> feature.</summary>
internal sealed class FieldLinkHandler(IOptionsMonitor<AuthenticationSchemeOptions> options, FieldLinks links)
    : TokenHandler(options)
{
    public const string SchemeName = "FieldLink";

    protected override async Task<AuthenticateResult> HandleAuthenticateAsync()
    {
        if (await links.HolderOfAsync(BearerToken ?? "") is not { } searcher)
        {
            return AuthenticateResult.Fail("The link is wrong or has expired.");
        }

        Context.Features.Set(searcher);
        return Success([new Claim(ClaimTypes.NameIdentifier, searcher.Id)]);
    }

    protected override Task HandleChallengeAsync(AuthenticationProperties properties) =>
        Problems.Of(401, "This link is wrong or has expired.").ExecuteAsync(Context);
}
