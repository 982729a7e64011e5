namespace Ng911.Lost.Protocol;

/// <summary>An error of RFC 5222 §13.1, by its element's name.</summary>
internal sealed record LostError(string Name, string Message, string? UnsupportedProfiles = null)
{
    public static LostError BadRequest(string message) => new("badRequest", message);

    public static LostError NotFound(string message) => new("notFound", message);
}
