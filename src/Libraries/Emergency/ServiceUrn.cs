using System.Text.RegularExpressions;
using Ng911.Sip;

namespace Ng911.Emergency;

/// <summary>An emergency service (RFC 5031), its test counterpart (RFC 6881 §15), or one of NENA's.</summary>
public sealed partial record ServiceUrn
{
    private const string TestPrefix = "urn:service:test.";

    private ServiceUrn(string name) => Name = name;

    public static ServiceUrn Sos { get; } = new("urn:service:sos");

    /// <summary>In lower case.</summary>
    public string Name { get; }

    public bool IsTest => Name.StartsWith(TestPrefix, StringComparison.Ordinal);

    /// <summary>The service to ask LoST for: a test call takes the way that a real one would.</summary>
    public string MappedAs => IsTest ? "urn:service:" + Name[TestPrefix.Length..] : Name;

    public AbsoluteUri Uri => AbsoluteUri.Parse(Name);

    /// <summary>Null if the text names no emergency service. Parameters that some switches append are ignored.</summary>
    public static ServiceUrn? Read(string text) =>
        Pattern().Match(text) is { Success: true } match ? new(match.Value.ToLowerInvariant()) : null;

    public override string ToString() => Name;

    [GeneratedRegex(
        @"^urn:(?:service:(?:test\.)?sos|(?:emergency|nena):service:[a-z0-9_-]+)(?:\.[a-z0-9_-]+)*(?=$|[;?@])",
        RegexOptions.IgnoreCase)]
    private static partial Regex Pattern();
}
