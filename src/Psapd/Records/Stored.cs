using System.Diagnostics.CodeAnalysis;
using System.Text;
using Ng911.Location;
using Ng911.Platform.Storage;

namespace Ng911.Psapd.Records;

/// <summary>The forms that values take in the database.</summary>
internal static class Stored
{
    public static DateTimeOffset Time(long unixMilliseconds) => DateTimeOffset.FromUnixTimeMilliseconds(unixMilliseconds);

    /// <summary>PostgreSQL refuses a NUL or half a surrogate pair, and a caller's text must not cost us the row.</summary>
    [return: NotNullIfNotNull(nameof(text))]
    public static string? Text(string? text) =>
        text is null ? null : Encoding.UTF8.GetString(Encoding.UTF8.GetBytes(text)).Replace('\0', '\uFFFD');

    /// <summary>Dapper spells a list out for SQLite, and passes it as an array to PostgreSQL.</summary>
    public static string IsAmong(Store store, string list) => store.IsShared ? $"= ANY({list})" : $"IN {list}";

    public static string Document(Place place) => Encoding.UTF8.GetString(PidfLo.Write("pres:caller@ng911.invalid", place));

    public static Place? Place(string? document) =>
        document is not null && PidfLo.Read(Encoding.UTF8.GetBytes(document)).Places is [var place, ..] ? place : null;
}
