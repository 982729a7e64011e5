using System.Globalization;
using System.Net;
using System.Text.RegularExpressions;

namespace Ng911.Platform.Configuration;

/// <summary>How to parse a setting. The description completes the sentence "give …".</summary>
public sealed record ValueForm<T>(string Description, Func<string, (bool IsValid, T? Value)> Read)
{
    /// <summary>A secret is never repeated in an error message.</summary>
    public bool IsSecret { get; init; }
}

/// <summary>The forms that settings of any service take.</summary>
public static partial class ValueForms
{
    internal const string DurationSpelling = @"^(?:([0-9]{1,5})\.)?([0-9]{1,4}):([0-5][0-9]):([0-5][0-9](?:\.[0-9]{1,7})?)$";

    public static ValueForm<string> Text { get; } =
        new("some text on one line", text => (text.Length > 0 && !text.Any(char.IsControl), text));

    public static ValueForm<string> Secret { get; } = Text with { IsSecret = true };

    public static ValueForm<bool> Boolean { get; } = new("true or false", text => (bool.TryParse(text, out var value), value));

    public static ValueForm<TimeSpan> Duration { get; } = new("a duration as hh:mm:ss, such as \"00:15:00\"", ReadDuration);

    public static ValueForm<TimeSpan> PositiveDuration { get; } = new(
        "a duration above zero as hh:mm:ss, such as \"00:15:00\"",
        text => ReadDuration(text) is (true, var span) ? (span > TimeSpan.Zero, span) : default);

    public static ValueForm<Uri> Url { get; } = new(
        "an http or https URL, such as \"http://127.0.0.1:8081/lost\"",
        text => (Uri.TryCreate(text, UriKind.Absolute, out var url) && url.Scheme is "http" or "https", url));

    public static ValueForm<IPAddress> Address { get; } = new("an IP address, such as \"192.0.2.10\"", ReadAddress);

    public static ValueForm<IPNetwork> Network { get; } = new("an IP address or network, such as \"192.0.2.0/24\"", ReadNetwork);

    /// <summary>A form whose reader gives null for text that it cannot read.</summary>
    public static ValueForm<T> Of<T>(Func<string, T?> read, string description)
        where T : class => new(description, text => read(text) is { } value ? (true, value) : default);

    public static ValueForm<int> Number(int least, int most) => new(
        $"a whole number from {least} to {most}",
        text => (int.TryParse(text, CultureInfo.InvariantCulture, out var number) && number >= least && number <= most, number));

    public static ValueForm<string> Matching(Regex pattern, string description) =>
        new(description, text => (pattern.IsMatch(text), text));

    public static ValueForm<T> OneOf<T>()
        where T : struct, Enum => new(
        $"one of {string.Join(", ", Enum.GetNames<T>()).ToLowerInvariant()}",
        text => (Enum.TryParse<T>(text, ignoreCase: true, out var value) && text.All(char.IsLetter), value));

    // TimeSpan.Parse would read "15" as fifteen days and "24:00:00" as twenty-four.
    private static (bool, TimeSpan) ReadDuration(string text)
    {
        var match = DurationPattern().Match(text);
        double Part(int group) =>
            match.Groups[group].Success ? double.Parse(match.Groups[group].Value, CultureInfo.InvariantCulture) : 0;
        return (match.Success, TimeSpan.FromSeconds((Part(1) * 86400) + (Part(2) * 3600) + (Part(3) * 60) + Part(4)));
    }

    // IPAddress.Parse would read "10.1" as 10.0.0.1 and "010.0.0.1" as 8.0.0.1.
    private static (bool, IPAddress?) ReadAddress(string text) =>
        (IPAddress.TryParse(text, out var address) && (text.Contains(':') || address.ToString() == text), address);

    private static (bool, IPNetwork) ReadNetwork(string text)
    {
        if (ReadAddress(text.Split('/')[0]) is not (true, { } address))
        {
            return default;
        }

        return text.Contains('/')
            ? (IPNetwork.TryParse(text, out var network), network)
            : (true, new IPNetwork(address, address.GetAddressBytes().Length * 8));
    }

    [GeneratedRegex(DurationSpelling)]
    private static partial Regex DurationPattern();
}
