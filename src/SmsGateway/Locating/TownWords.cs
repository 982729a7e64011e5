using System.Text.RegularExpressions;

namespace Ng911.SmsGateway.Locating;

/// <summary>
/// Finds the town among the words around a street. Only known filler words are skipped, so that "12 Elm St, hurry, Springfield"
/// is not matched in another town.
/// </summary>
internal static partial class TownWords
{
    private const int LongestTown = 3;

    // Words that often go with an address and are no town's name. Any other word might be a town that LoST does not know.
    private static readonly HashSet<string> FillerWords = new(
        ("please plz pls help hurry now asap quick quickly fast send come and i im i'm my we he she they it its it's is has "
        + "was there theres there's someone somebody the a upstairs downstairs basement floor fire police ambulance cant can't "
        + "need in at on an am are be been me us our his her him he's she's we're they're not no very so just still here "
        + "emergency urgent cops sorry actually correction meant address yes ok okay thanks thank you up down out inside outside "
        + "back front door house room kitchen bedroom bathroom garage car first second third dad mom husband wife son daughter "
        + "baby child kid kids man woman people friend neighbor bleeding badly bad hurt injured fell collapsed unconscious "
        + "breathing breathe choking trapped stuck shot shots fired shooting stabbed stabbing gun knife smoke burning crash "
        + "accident overdose seizure stroke heart attack chest pain trouble danger labor intruder breaking broke hiding talk "
        + "speak call having with can don't dont won't move")
        .Split(' '),
        StringComparer.OrdinalIgnoreCase);

    /// <summary>The ways to read town and state: two nulls if the text names no town, and none if in doubt.</summary>
    /// <param name="before">The words before the house number.</param>
    /// <param name="after">Those after the street and its unit.</param>
    public static IEnumerable<(string? Town, string? State)> Around(string before, string after)
    {
        var later = Phrases(after);
        if (later is [var next, ..] && Adjacent().IsMatch(after[..next.Start]))
        {
            return Split(next.Words);
        }

        // "Dad collapsed at 12 Elm St" names no town, but "Springfield, 12 Elm St" and "in Springfield at 12 Elm St" may.
        var earlier = Phrases(before).FindAll(phrase => phrase.FollowsIn || !before[phrase.End..].Any(char.IsLetter));
        List<Phrase> all = [.. earlier, .. later];
        return (all.Count > 1 ? all.FindAll(phrase => phrase.FollowsIn) : all) switch
        {
            _ when all.Count == 0 => [(null, null)],
            [{ IsDenied: false } only] => Split(only.Words),
            _ => [],
        };
    }

    private static IEnumerable<(string? Town, string? State)> Split(string[] words)
    {
        for (var length = Math.Min(words.Length, LongestTown); length > 0; length--)
        {
            yield return (string.Join(' ', words[..length]), length < words.Length ? string.Join(' ', words[length..]) : null);
        }
    }

    private static List<Phrase> Phrases(string text)
    {
        List<Phrase> phrases = [];
        foreach (var word in Word().Matches(text).Where(word => !FillerWords.Contains(word.Value.Replace('’', '\''))))
        {
            var (lead, end) = (text[..word.Index], word.Index + word.Length);
            if (phrases is [.., var last] && Adjoining().IsMatch(lead[last.End..]))
            {
                phrases[^1] = last with { End = end, Words = [.. last.Words, word.Value] };
            }
            else
            {
                phrases.Add(new Phrase(word.Index, end, [word.Value], In().IsMatch(lead), Denial().IsMatch(lead)));
            }
        }

        return phrases;
    }

    // A full stop ends a phrase, unless it is an abbreviation's.
    [GeneratedRegex(@"(?<![\p{L}0-9])\p{L}[\p{L}'’-]*(?:(?<=\b(?:ste?|ft|mt))\.)?", RegexOptions.IgnoreCase)]
    private static partial Regex Word();

    [GeneratedRegex(@"^[.,!?; ]*(?:in +)?\z", RegexOptions.IgnoreCase)]
    private static partial Regex Adjacent();

    [GeneratedRegex(@"^,? *\z")]
    private static partial Regex Adjoining();

    [GeneratedRegex(@"\bin +\z", RegexOptions.IgnoreCase | RegexOptions.RightToLeft)]
    private static partial Regex In();

    [GeneratedRegex(@"\b(?:not|no) +(?:(?:in|at) +)?\z", RegexOptions.IgnoreCase | RegexOptions.RightToLeft)]
    private static partial Regex Denial();

    // Consecutive words, none of them filler.
    private sealed record Phrase(int Start, int End, string[] Words, bool FollowsIn, bool IsDenied);
}
