using System.CommandLine;
using System.CommandLine.Invocation;
using System.CommandLine.Parsing;
using Ng911.Platform.Configuration;

namespace Ng911.Cli;

/// <summary>Puts what is wrong with a command line in one line.</summary>
internal static class UsageFault
{
    /// <summary>Null if nothing is wrong, or if so little was typed that the help is the better answer.</summary>
    public static string? In(ParseResult parsed)
    {
        var command = parsed.CommandResult.Command;
        if (parsed.Action is not ParseErrorAction && parsed.Action != command.Action)
        {
            return null;
        }

        // An argument that takes any word would swallow a mistyped option.
        var stray = parsed.Tokens.TakeWhile(token => token.Type != TokenType.DoubleDash)
            .Intersect(parsed.CommandResult.Children.OfType<ArgumentResult>().SelectMany(argument => argument.Tokens))
            .Select(token => token.Value)
            .Where(word => word.StartsWith("--", StringComparison.Ordinal))
            .Concat(parsed.UnmatchedTokens)
            .FirstOrDefault();
        var help = $"See {string.Join(' ', NamesOf(command))} --help.";
        if (stray is null)
        {
            return parsed.Errors is [var first, ..] && command.Action is not null
                ? $"{first.Message.ReplaceLineEndings(" ")} {help}"
                : null;
        }

        var words = command.Options.Concat<Symbol>(command.Subcommands).Select(symbol => symbol.Name);
        return Spelling.Nearest(stray, words) is { } meant
            ? $"{stray} is not understood here; did you mean {meant}?"
            : $"{stray} is not understood here. {help}";
    }

    private static IEnumerable<string> NamesOf(Command command) =>
        command.Parents.OfType<Command>().SelectMany(NamesOf).Append(command.Name);
}
