using System.Net;
using System.Text;
using System.Text.RegularExpressions;
using System.Xml;

namespace Ng911.Location.Xml;

/// <summary>
/// Rewrites ill-formed XML as well-formed, in one pass, so that damage in one part of a document does not lose the rest. It never
/// hides damage: a bad character stays in its text, and wherever markup is added or dropped it inserts a <see cref="Mark"/>,
/// which tells readers not to trust the enclosing element.
/// </summary>
internal sealed partial class XmlRepairer
{
    /// <summary>The name of the processing instruction that marks a repair.</summary>
    public const string Mark = "mended";

    private const string NamePattern = @"(?>[A-Za-z_][A-Za-z0-9_.-]*(?::[A-Za-z_][A-Za-z0-9_.-]*)?)";

    private readonly string _source;
    private readonly StringBuilder _output = new();
    private readonly List<string> _open = [];
    private int _at;

    public XmlRepairer(string source)
    {
        _source = source;
        while (_at < source.Length && (_open.Count > 0 || _output.Length == 0))
        {
            CopyToken();
        }

        IsCutOff = _open.Count > 0;
        CloseDownTo(0);
    }

    public string Text => _output.ToString();

    /// <summary>The text ended inside the root element.</summary>
    public bool IsCutOff { get; }

    public bool HadDoctype { get; private set; }

    private void CopyToken()
    {
        var token = Token().Match(_source, _at);
        _at += token.Length;
        HadDoctype |= token.Groups["doctype"].Success;
        if (token.Groups["start"] is { Success: true } start)
        {
            CopyStartTag(start.Value);
        }
        else if (_open.Count == 0)
        {
            return;
        }
        else if (token.Groups["end"] is { Success: true } end)
        {
            CopyEndTag(end.Value);
        }
        else if (token.Groups["text"] is { Success: true } text)
        {
            AppendEscaped(WebUtility.HtmlDecode(text.Value));
        }
        else if (token.Groups["cdata"] is { Success: true } cdata)
        {
            AppendEscaped(cdata.Value);
        }
        else if (!token.Groups["comment"].Success)
        {
            AppendMark();
        }
    }

    private void CopyStartTag(string name)
    {
        if (_open.Count == XmlCursor.DeepestNesting)
        {
            AppendMark();
            return;
        }

        _output.Append('<').Append(name);
        _open.Add(name);
        HashSet<string> seen = [];
        var isIntact = true;
        Match part;
        while ((part = TagPart().Match(_source, _at)).Groups["close"] is { Success: false })
        {
            _at += part.Length;
            if (part.Groups["name"] is { Success: true } attribute && seen.Add(attribute.Value) && IsAllowed(part))
            {
                _output.Append(' ').Append(attribute.Value).Append("=\"");
                AppendEscaped(WebUtility.HtmlDecode(part.Groups["value"].Value));
                _output.Append('"');
            }
            else
            {
                isIntact = false;
            }
        }

        _at += part.Length;
        _output.Append('>');
        var close = part.Groups["close"].Value;
        if (!isIntact || close.Length == 0)
        {
            AppendMark();
        }

        if (close == "/>")
        {
            CloseInnermost();
        }
    }

    // XML reserves these, and a reader stops at their misuse.
    private static bool IsAllowed(Match attribute) => attribute.Groups["name"].Value switch
    {
        "xml:space" or "xmlns:xml" or "xmlns:xmlns" => false,
        var name => attribute.Groups["value"].Length > 0 || !name.StartsWith("xmlns:", StringComparison.Ordinal),
    };

    private void CopyEndTag(string name)
    {
        var index = _open.LastIndexOf(name);
        if (index < 0)
        {
            AppendMark();
            return;
        }

        CloseDownTo(index + 1);
        CloseInnermost();
    }

    private void CloseDownTo(int depth)
    {
        while (_open.Count > depth)
        {
            AppendMark();
            CloseInnermost();
        }
    }

    private void CloseInnermost()
    {
        _output.Append("</").Append(_open[^1]).Append('>');
        _open.RemoveAt(_open.Count - 1);
    }

    private void AppendMark() => _output.Append($"<?{Mark}?>");

    private void AppendEscaped(string text)
    {
        foreach (var letter in text.EnumerateRunes())
        {
            _output.Append(letter.Value switch
            {
                '<' or '>' or '&' or '"' => $"&#{letter.Value};",
                _ when letter.IsBmp && !XmlConvert.IsXmlChar((char)letter.Value) => "\uFFFD",
                _ => letter.ToString(),
            });
        }
    }

    // Every alternative either consumes what it scans or stops at the next '<', which keeps the pass linear.
    [GeneratedRegex(
        $$"""
        \G(?: <(?<start>{{NamePattern}})(?=[\s/>])
            | </(?<end>{{NamePattern}})\s*>
            | (?<comment><!--.*?(?:-->|\z))
            | <!\[CDATA\[(?<cdata>.*?)(?:\]\]>|\z)
            | (?<doctype><!DOCTYPE(?>[^\[>]*)(?:\[.*?(?:\]\s*>|\z)|>|\z))
            | <\?(?>[^<>]*)>
            | (?<text>.[^<]*) )
        """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.Singleline)]
    private static partial Regex Token();

    // A value may hold '<', as in entity="<sip:a@b>", but one that runs from a tag into the next has lost its closing quote.
    [GeneratedRegex(
        $$"""
        \G(?>\s*)(?: (?<close>/?>|(?=<)|\z)
            | (?<name>{{NamePattern}})(?>\s*)=(?>\s*)(?<quote>["'])(?<value>(?>(?:(?!\k<quote>|>\s*<).)*))\k<quote>
            | .[^\s<>/]* )
        """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.Singleline)]
    private static partial Regex TagPart();
}
