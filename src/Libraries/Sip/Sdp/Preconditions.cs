namespace Ng911.Sip;

/// <summary>
/// Answers an offer's QoS preconditions (RFC 3312), which mobile networks put on every call. We reserve nothing, so our side is
/// always ready; and we do not wait for theirs, since a call that rings early is better than one that never does.
/// </summary>
internal static class Preconditions
{
    public static IEnumerable<string> Answering(MediaDescription offered)
    {
        foreach (var desired in offered.Values("des").Select(Words).Where(words => words is ["qos", _, _, _]).Take(4))
        {
            var (strength, segment, direction) = (desired[1], desired[2], desired[3]);
            var theirs = offered.Values("curr").Select(Words)
                .FirstOrDefault(words => words is ["qos", var same, _] && same == segment);
            yield return $"curr:qos {Opposite(segment)} {(segment == "local" ? Opposite(theirs?[2] ?? "none") : "sendrecv")}";
            yield return $"des:qos {strength} {Opposite(segment)} {Opposite(direction)}";
        }
    }

    private static string[] Words(string value) => value.ToLowerInvariant().Split(' ', StringSplitOptions.RemoveEmptyEntries);

    // RFC 3312 §5.2: each side writes segments and directions from its own point of view.
    private static string Opposite(string word) => word switch
    {
        "local" => "remote",
        "remote" => "local",
        "send" => "recv",
        "recv" => "send",
        _ => word,
    };
}
