namespace Ng911.WebHosting;

/// <summary>What the shared console code needs to know about its service.</summary>
/// <param name="Roles">From lowest to highest. Each includes those before it.</param>
/// <param name="PublicUrl">The service as browsers reach it, perhaps through a reverse proxy.</param>
internal sealed record WebSite(string Title, IReadOnlyList<string> Roles, Uri? PublicUrl, MapOptions Map)
{
    /// <summary>The role itself and all lower ones. Empty for an unknown role.</summary>
    public IEnumerable<string> RolesIncludedIn(string role) => Roles.Reverse().SkipWhile(higher => higher != role);
}
