using System.Text;
using Microsoft.Extensions.Time.Testing;
using Ng911.Location;
using Ng911.Rescue.Sarontar;

namespace Ng911.Rescue.Tests;

public class ReassemblyTests
{
    private static readonly DateTime Morning = new(2011, 2, 7, 10, 31, 20);
    private static readonly TeamStatus Help = new(16, Morning, null, StatusCode.CallForHelp);

    private readonly FakeTimeProvider _time = new();
    private readonly List<string> _abandoned = [];
    private readonly Reassembly _reassembly;

    public ReassemblyTests() => _reassembly = new Reassembly(capacity: 2, _time, _abandoned.Add);

    [Theory]
    [InlineData(3, 1)]
    [InlineData(6, 1)]
    [InlineData(7, 2)]
    [InlineData(54, 9)]
    public void Add_ASectorsPartsBackwards_GivesItsVerticesInOrder(int vertices, int parts)
    {
        var sector = new Sector(0, 12, Morning, [.. Enumerable.Range(0, vertices).Select(at => new Position(at / 8.0, -at))]);
        var sentences = SentenceWriter.Write(sector);
        var whole = Assert.IsType<Sector>(Assert.Single(Receive(sentences.Reverse())));
        Assert.Equal(parts, sentences.Count);
        Assert.Equal(sector.Vertices, whole.Vertices);
        Assert.Equal(sector, whole with { Vertices = sector.Vertices });
    }

    [Fact]
    public void Add_ASectorOfTwoVertices_IsAFault() =>
        Assert.Contains("too few", _reassembly.Add(new SectorPart(1, 1, Morning, 1, 1, [new(1, 1), new(2, 2)])).Fault);

    [Fact]
    public void Add_APhotosPartsShuffledAndRepeated_GivesTheFileOnce()
    {
        var content = Noise(300_000);
        "*00\r\n\r\n$MTSTA,"u8.CopyTo(content.AsSpan(5000));
        var sentences = SentenceWriter.Write(new Photo(16, "Hütte.jpg", content)).ToArray();
        Assert.All(sentences[..^1], sentence => Assert.Equal(2000, sentence.Length));

        new Random(1).Shuffle(sentences);
        var photo = Assert.IsType<Photo>(Assert.Single(Receive([.. sentences[..20], .. sentences])));
        Assert.Equal((16, "Hütte.jpg", null), (photo.Team, photo.Name, photo.Caption));
        Assert.Equal(content, photo.Content.ToArray());
    }

    [Theory]
    [InlineData("", "061,1971,005000,20110207,103120,47.09600,015.47440,0434.6,090")]
    [InlineData("Spur, frisch", "074,1971,005000,20110207,103120,47.09600,015.47440,0434.6,090,Spur, frisch")]
    public void Add_APhotoWithACaptionAndPadding_GivesTheCaptionAndTheStatedSize(string text, string hidden)
    {
        var caption = new PhotoCaption(Morning, new Position(47.096, 15.4744), 434.6, 90, text);
        var sentences = SentenceWriter.Write(new Photo(16, "a.jpg", Noise(5000), caption));
        var last = (PhotoPart)SentenceReader.Read(sentences[^1]).Message!;
        var padded = SentenceWriter.Write(last with { Payload = (byte[])[.. last.Payload.Span, .. new byte[500]] });

        var photo = Assert.IsType<Photo>(Assert.Single(Receive([.. sentences.SkipLast(1), .. padded])));
        Assert.Equal((caption, 5000), (photo.Caption, photo.Content.Length));
        Assert.Equal(
            string.Concat(hidden.Select(letter => $"{(int)letter:b8}")),
            string.Concat(photo.Content.Slice(100, 8 * hidden.Length).ToArray().Select(value => value & 1)));
    }

    [Fact]
    public void Add_TheMissingPartComesTooLate_GivesNothing()
    {
        _reassembly.Add(Part("a.jpg", 0, "a"));
        _time.Advance(Reassembly.PartTimeout + TimeSpan.FromSeconds(1));
        Assert.Equal(default, _reassembly.Add(Part("a.jpg", 1, "b")));
        Assert.Equal(["photo a.jpg of team 16, with 1 of 2 parts"], _abandoned);
    }

    [Fact]
    public void Add_MoreUnfinishedThanTheCapacity_GivesUpTheOldest()
    {
        Assert.All(["a", "b", "c"], (string name) => Assert.Null(_reassembly.Add(Part(name, 0, "x")).Message));
        Assert.StartsWith("photo a ", Assert.Single(_abandoned));
        Assert.IsType<Photo>(_reassembly.Add(Part("b", 1, "y")).Message);
    }

    [Fact]
    public void Add_ANewPhotoUnderAnUnfinishedOnesName_DoesNotMixThem()
    {
        _reassembly.Add(Part("a.jpg", 0, "old", total: 3));
        _reassembly.Add(Part("a.jpg", 1, "old", total: 3));
        _reassembly.Add(Part("a.jpg", 0, "n", total: 3));
        Assert.Equal(default, _reassembly.Add(Part("a.jpg", 2, "w", total: 3)));
        var photo = Assert.IsType<Photo>(_reassembly.Add(Part("a.jpg", 1, "e", total: 3)).Message);
        Assert.Equal("new"u8.ToArray(), photo.Content.ToArray());
    }

    [Theory]
    [InlineData("$MTPHO,16,a.jpg,002,000,damaged*00\r\n", 1)]
    [InlineData("noise", 1)]
    [InlineData("$MTPOS,16,cut\r", 1)]
    [InlineData("$MTSTA,", 1000)]
    public void Split_DamageBeforeACallForHelp_LosesOnlyTheDamage(string damage, int times)
    {
        var bytes = Encoding.Latin1.GetBytes(string.Concat(Enumerable.Repeat(damage, times)) + (times > 1 ? "\r\n" : ""));
        Assert.Equal([Help], Receive([bytes, .. SentenceWriter.Write(Help)]));
    }

    private static PhotoPart Part(string name, int number, string payload, int total = 2) =>
        new(16, name, total, number, Encoding.ASCII.GetBytes(payload));

    private static byte[] Noise(int length)
    {
        var bytes = new byte[length];
        new Random(911).NextBytes(bytes);
        return bytes;
    }

    /// <summary>As from a socket, in pieces that ignore where sentences end.</summary>
    private List<SarontarMessage> Receive(IEnumerable<byte[]> sentences)
    {
        var splitter = new SentenceSplitter();
        var read = sentences.SelectMany(sentence => sentence).Chunk(37)
            .SelectMany(piece => splitter.Add(piece))
            .Select(sentence => SentenceReader.Read(sentence).Message)
            .OfType<SarontarMessage>();
        return [.. read.Select(message => _reassembly.Add(message).Message).OfType<SarontarMessage>()];
    }
}
