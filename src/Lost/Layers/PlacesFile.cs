using NetTopologySuite.IO;
using Ng911.Lost.Boundaries;
using Ng911.Lost.Civic;
using Ng911.Lost.Intake;

namespace Ng911.Lost.Layers;

/// <summary>Civic layers in a form that is quick to write and read, since there may be millions of records.</summary>
internal static class PlacesFile
{
    // Changes with the layout.
    private const string Format = "ng911 places 1";

    /// <summary>Whether the file has these versions. A version's records never change.</summary>
    public static bool Holds(string path, IReadOnlyList<Layer> layers)
    {
        if (!File.Exists(path))
        {
            return false;
        }

        var heading = Heading(layers);
        using var file = new BinaryReader(File.OpenRead(path));
        return file.ReadBytes(heading.Length).SequenceEqual(heading);
    }

    public static void Write(Stream output, IReadOnlyList<Layer> layers)
    {
        output.Write(Heading(layers));
        using var file = new BinaryWriter(output);
        foreach (var (version, _, places) in layers)
        {
            file.Write(version.Name);
            file.Write((int)version.Kind);
            file.Write(places.All.Count());
            foreach (var record in places.All)
            {
                Write(file, record);
            }
        }
    }

    /// <summary>The layers count as not stored. A damaged file may throw anything.</summary>
    public static List<Layer> Read(string path)
    {
        using var file = new BinaryReader(File.OpenRead(path));
        var count = file.ReadString() == Format ? file.ReadInt32() : throw new InvalidDataException("The format is unknown.");
        file.BaseStream.Position += count * sizeof(long);
        var (labels, shapes) = (new Dictionary<string, Labels>(), new WKBReader());
        List<Layer> layers = [];
        while (layers.Count < count)
        {
            var (name, kind, records) = (file.ReadString(), (LayerKind)file.ReadInt32(), file.ReadInt32());
            var places = new Gazetteer(Enumerable.Range(0, records).Select(_ => ReadRecord(file, labels, shapes)));
            layers.Add(new Layer(new LayerVersion(0, name, 0, kind, records, path, null, default), [], places));
        }

        return layers;
    }

    private static byte[] Heading(IReadOnlyList<Layer> layers)
    {
        using var bytes = new MemoryStream();
        using var heading = new BinaryWriter(bytes);
        heading.Write(Format);
        heading.Write(layers.Count);
        foreach (var id in layers.Select(layer => layer.Version.Id).Order())
        {
            heading.Write(id);
        }

        return bytes.ToArray();
    }

    private static void Write(BinaryWriter file, CivicRecord record)
    {
        var shape = record.Shape.AsBinary();
        file.Write(record.Labels.Text);
        file.Write((byte)record.Kind);
        file.Write(shape.Length);
        file.Write(shape);
        file.Write(record.From);
        file.Write(record.To);
        file.Write((byte)record.Parity);
        file.Write(record.Prefix ?? "");
        file.Write(record.Suffix ?? "");
        file.Write(record.Building ?? "");
        file.Write(record.Unit ?? "");
        WriteTime(file, record.Period.EffectiveMilliseconds);
        WriteTime(file, record.Period.ExpireMilliseconds);
    }

    private static void WriteTime(BinaryWriter file, long? milliseconds)
    {
        file.Write(milliseconds is not null);
        if (milliseconds is { } time)
        {
            file.Write(time);
        }
    }

    private static CivicRecord ReadRecord(BinaryReader file, Dictionary<string, Labels> known, WKBReader shapes)
    {
        string? Text() => file.ReadString() is [_, ..] value ? value : null;
        long? Time() => file.ReadBoolean() ? file.ReadInt64() : null;

        var text = file.ReadString();
        var labels = known.GetValueOrDefault(text) ?? (known[text] = new Labels(text));
        return new CivicRecord((CivicKind)file.ReadByte(), labels, shapes.Read(file.ReadBytes(file.ReadInt32())))
        {
            From = file.ReadInt32(),
            To = file.ReadInt32(),
            Parity = (Parity)file.ReadByte(),
            Prefix = Text(),
            Suffix = Text(),
            Building = Text(),
            Unit = Text(),
            Period = Period.Of(Time(), Time()),
        };
    }
}
