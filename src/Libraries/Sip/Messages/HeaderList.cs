using System.Collections;

namespace Ng911.Sip;

/// <summary>The header fields of a message or a body part, in order. Look them up by long name, in any case.</summary>
public sealed class HeaderList : IReadOnlyList<Header>
{
    private readonly List<Header> _fields;

    public HeaderList() => _fields = new(16);

    public HeaderList(IEnumerable<Header> fields) => _fields = [.. fields];

    private HeaderList(int capacity) => _fields = new(capacity);

    public int Count => _fields.Count;

    public Header this[int index] => _fields[index];

    /// <summary>The first field's whole value, or null.</summary>
    public string? this[string name] => Find(name)?.Value;

    public bool Has(string name) => IndexOf(name) >= 0;

    public IEnumerable<Header> Named(string name) => Has(name) ? FieldsNamed(name) : [];

    /// <summary>
    /// Every value of a list header, whether they stand in separate fields or between commas (RFC 3261 §7.3.1).
    /// </summary>
    public IEnumerable<string> Values(string name) =>
        Has(name) ? FieldsNamed(name).SelectMany(field => Syntax.Split(field.Value, ',')) : [];

    public string? FirstValue(string name) =>
        this[name] is { } value ? (Syntax.IndexOfBare(value, ',') is >= 0 and var comma ? value[..comma].Trim() : value) : null;

    /// <summary>Whether a list header such as Supported holds this token.</summary>
    public bool Lists(string name, string token) => Values(name).Contains(token, StringComparer.OrdinalIgnoreCase);

    /// <summary>The values of a list header that read as addresses.</summary>
    public IEnumerable<NameAddress> Addresses(string name) =>
        Has(name) ? Values(name).Select(NameAddress.Read).OfType<NameAddress>() : [];

    /// <summary>The number that a header such as Expires starts with, or null.</summary>
    public int? Number(string name) =>
        this[name] is { } value && Syntax.TryNumber(Parameters.After(value).Value, out var number) ? number : null;

    public void Add(Header field) => _fields.Add(field);

    public void Add(string name, string value) => _fields.Add(new Header(name, value));

    public void AddRange(IEnumerable<Header> fields) => _fields.AddRange(fields);

    /// <summary>Makes this the first value of its name, as a new Via or Route must be.</summary>
    public void Push(string name, string value)
    {
        var index = IndexOf(name);
        _fields.Insert(index >= 0 ? index : _fields.FindLastIndex(field => field.Is("Via")) + 1, new Header(name, value));
    }

    /// <summary>Removes the first value of a list header.</summary>
    public void Pop(string name)
    {
        if (IndexOf(name) is not (>= 0 and var index))
        {
            return;
        }

        if (_fields[index].WithoutFirstValue() is { } rest)
        {
            _fields[index] = rest;
        }
        else
        {
            _fields.RemoveAt(index);
        }
    }

    /// <summary>Replaces every field of this name with one, in the place of the first.</summary>
    public void Set(string name, string value)
    {
        var index = IndexOf(name);
        Remove(name);
        _fields.Insert(index >= 0 ? index : _fields.Count, new Header(name, value));
    }

    public void Remove(string name) => _fields.RemoveAll(field => field.Is(name));

    public IEnumerator<Header> GetEnumerator() => _fields.GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    internal void AddFrom(HeaderList other, Predicate<Header> matches)
    {
        foreach (var field in other._fields)
        {
            if (matches(field))
            {
                _fields.Add(field);
            }
        }
    }

    /// <summary>A copy, with spare capacity for the fields that a proxy adds.</summary>
    internal HeaderList Copy()
    {
        var copy = new HeaderList(Count + 6);
        copy._fields.AddRange(_fields);
        return copy;
    }

    internal void RemoveAll(Predicate<Header> matches) => _fields.RemoveAll(matches);

    internal Header? Find(string name) => IndexOf(name) is >= 0 and var index ? _fields[index] : null;

    internal void ReplaceFirstValue(string name, string value)
    {
        var index = IndexOf(name);
        Pop(name);
        _fields.Insert(index, new Header(name, value));
    }

    private IEnumerable<Header> FieldsNamed(string name) => _fields.Where(field => field.Is(name));

    private int IndexOf(string name)
    {
        for (var index = 0; index < _fields.Count; index++)
        {
            if (_fields[index].Is(name))
            {
                return index;
            }
        }

        return -1;
    }
}
