using System.Text.RegularExpressions;

namespace Ng911.Lost;

/// <summary>The name of a LoST server, which RFC 5222's schema calls <c>appUniqueString</c>.</summary>
internal static partial class SourceName
{
    [GeneratedRegex(@"^([a-zA-Z0-9-]+\.)+[a-zA-Z0-9]+\z")]
    public static partial Regex Pattern();
}
