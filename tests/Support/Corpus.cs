namespace Ng911.Support;

/// <summary>Other people's data, kept outside the repository in the folder that <c>NG911_CORPUS</c> names.</summary>
public static class Corpus
{
    private static readonly string? Root = Environment.GetEnvironmentVariable("NG911_CORPUS");

    internal static string? ReasonToSkip => string.IsNullOrEmpty(Root) ? "NG911_CORPUS is not set" : null;

    public static bool IsPresent => ReasonToSkip is null;

    public static string PathOf(string relative) => Path.Combine(Root!, relative);
}

public sealed class CorpusFactAttribute : FactAttribute
{
    public CorpusFactAttribute() => Skip = Corpus.ReasonToSkip;
}

public sealed class CorpusTheoryAttribute : TheoryAttribute
{
    public CorpusTheoryAttribute() => Skip = Corpus.ReasonToSkip;
}
