using System.Text.Json;

namespace Ng911.Platform.Files;

/// <summary>Describes a JSON error for the document's author, in terms of its fields rather than our types.</summary>
public static class JsonFault
{
    public static string Of(JsonException error)
    {
        var cause = error.Message.Split([" LineNumber:", " Path:"], StringSplitOptions.None)[0];
        var field = error.Path is null or "$" ? "The document" : $"\"{error.Path.TrimStart('$', '.')}\"";
        bool Says(string words) => cause.Contains(words, StringComparison.Ordinal);
        return Says("could not be converted to") ? $"{field} has a value of the wrong kind."
            : Says("missing required properties") ? $"{field} lacks {cause.Split(": ", 2)[^1].Replace('\'', '"')}"
            : Says("doesn't allow") ? $"{field} may not be null."
            : Says("could not be mapped to") ? $"{field} is not a known field."
            : cause;
    }
}
