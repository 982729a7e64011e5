using System.Text.Json;

namespace Ng911.Psapd;

/// <summary>Spells an enum's values as the API and the database do: <c>WrapUp</c> is <c>wrap-up</c>.</summary>
internal static class Words
{
    public static string Of<T>(T value)
        where T : struct, Enum => JsonNamingPolicy.KebabCaseLower.ConvertName(value.ToString());

    public static T Read<T>(string word)
        where T : struct, Enum => Enum.Parse<T>(word.Replace("-", ""), ignoreCase: true);
}
