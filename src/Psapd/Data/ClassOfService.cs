using Ng911.Psapd.Records;

namespace Ng911.Psapd.Data;

/// <summary>What kind of line a call comes from, as far as its carrier says (RFC 7852 §4.2).</summary>
internal static class ClassOfService
{
    /// <summary>Null when the carrier does not say; it is not guessed from the location.</summary>
    public static string? Of(CallRecord call)
    {
        var stated =
            from block in call.Data
            where block.Kind == "ServiceInfo"
            from field in DataFields.Of(block)
            where field.Label is "Service type" or "Service environment" && field.Value != "Unknown"
            orderby field.Label descending
            select field.Value;
        var kinds = call.Data.Exists(block => block.Kind == "VEDS") ? stated.Prepend("vehicle") : stated;
        return string.Join(", ", kinds.Distinct()) is [var first, .. var rest] ? char.ToUpperInvariant(first) + rest : null;
    }
}
