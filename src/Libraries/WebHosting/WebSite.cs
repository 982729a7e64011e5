namespace Ng911.WebHosting;

/// <summary>What the parts that every console shares must know of their service.</summary>
/// <param name="Roles">Each may do all that the one before it may.</param>
/// <param name="PublicUrl">The service as browsers reach it, perhaps through a reverse proxy.</param>
internal sealed record WebSite(string Title, IReadOnlyList<string> Roles, Uri? PublicUrl, MapOptions Map)
{
    public bool Includes(string role, string needed) => Roles.SkipWhile(lesser => lesser != needed).Contains(role);
}
