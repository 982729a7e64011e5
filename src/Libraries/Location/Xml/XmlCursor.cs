using System.Globalization;
using System.Text;
using System.Xml;

namespace Ng911.Location.Xml;

/// <summary>
/// Walks a document once, element by element. It never looks past the end tag of what it was asked for, so what comes later
/// cannot spoil what was read. Ill-formed text, a DTD and deep nesting throw <see cref="XmlException"/>.
/// </summary>
internal sealed class XmlCursor : IDisposable
{
    public const int DeepestNesting = 48;

    private static readonly XmlReaderSettings Settings = new()
    {
        DtdProcessing = DtdProcessing.Prohibit,
        XmlResolver = null,
        IgnoreComments = true,
    };

    private readonly XmlReader _reader;

    public XmlCursor(string text)
    {
        var names = new NameTable();
        var context = new XmlParserContext(names, new ForgivingNamespaces(names), null, XmlSpace.None);
        _reader = XmlReader.Create(new StringReader(text), Settings, context);
    }

    public string Name => _reader.LocalName;

    public string Namespace => _reader.NamespaceURI;

    public bool IsForeign => Namespaces.IsForeign(Namespace);

    public string Language => _reader.XmlLang;

    /// <summary>How many of <see cref="XmlRepairer"/>'s marks and pieces of stray text have been passed.</summary>
    public int Damage { get; private set; }

    /// <summary>Moves to the root element and gives its local name.</summary>
    public string Root() => _reader.MoveToContent() == XmlNodeType.Element ? Name : throw new XmlException("No root element.");

    public string? Attribute(string name) => _reader.GetAttribute(name)?.Trim();

    /// <summary>Stops at each child element and gives its local name. Whatever the caller leaves unread is skipped.</summary>
    public IEnumerable<string> Children()
    {
        var depth = _reader.Depth;
        var hasContent = !_reader.IsEmptyElement;
        while (hasContent && AdvanceWithin(depth))
        {
            if (_reader.Depth > depth + 1)
            {
                continue;
            }

            if (_reader.NodeType == XmlNodeType.Element)
            {
                yield return Name;
            }
            else if (_reader.NodeType is XmlNodeType.Text or XmlNodeType.CDATA && !string.IsNullOrWhiteSpace(_reader.Value))
            {
                Damage++;
            }
        }
    }

    /// <summary>The element's text, trimmed; null if it is not whole or has markup in it.</summary>
    public string? Text()
    {
        var (depth, damage) = (_reader.Depth, Damage);
        var (hasContent, isPlain) = (!_reader.IsEmptyElement, true);
        var text = new StringBuilder();
        while (hasContent && AdvanceWithin(depth))
        {
            isPlain &= _reader.NodeType != XmlNodeType.Element;
            text.Append(_reader.NodeType == XmlNodeType.ProcessingInstruction ? "" : _reader.Value);
        }

        return isPlain && Damage == damage ? text.ToString().Trim() : null;
    }

    /// <summary>An xs:dateTime. Both PIDF and LoST demand a time zone, and prefer UTC.</summary>
    public static DateTimeOffset? TimeOf(string? text) =>
        text is [_, _, _, _, '-', _, _, '-', _, _, _, ..]
        && DateTimeOffset.TryParse(text, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var time)
            ? time
            : null;

    public void Dispose() => _reader.Dispose();

    private bool AdvanceWithin(int depth)
    {
        if (!_reader.Read() || _reader.Depth > DeepestNesting)
        {
            throw new XmlException("The document ends early or is nested too deeply.");
        }

        if (_reader is { NodeType: XmlNodeType.ProcessingInstruction, Name: XmlRepairer.Mark })
        {
            Damage++;
        }

        return _reader.Depth > depth;
    }

    private sealed class ForgivingNamespaces(XmlNameTable names) : XmlNamespaceManager(names)
    {
        public override string LookupNamespace(string prefix) => base.LookupNamespace(prefix) ?? Namespaces.Undeclared;
    }
}
