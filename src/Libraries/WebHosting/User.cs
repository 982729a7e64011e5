using Microsoft.AspNetCore.Http;
using Ng911.Platform.Accounts;

namespace Ng911.WebHosting;

/// <summary>The signed-in account that makes a request. A route takes it as a parameter.</summary>
internal sealed record User(Account Account, string Token)
{
    public string Name => Account.Name;

    public static ValueTask<User?> BindAsync(HttpContext context) => ValueTask.FromResult(context.Features.Get<User>());
}
