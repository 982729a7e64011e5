using System.Numerics;
using Ng911.Caller.Recordings;
using Ng911.Indoor.Tests.Simulation;
using Ng911.Platform;

namespace Ng911.Indoor.Tests;

public sealed class RecordingTests : IDisposable
{
    private const string Header = "timestamp, sec, x, y, z, m11, m12, m13, m21, m22, m23, m31, m32, m33, heading, heading_acc";
    private const string LoggerHeader = "time,seconds_elapsed,z,y,x";
    private const string Level = "1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 25";

    private static readonly List<MotionSample> Samples =
        new Phone(1).Record(new Walker(1).Stand(4).Elevator(2).Stand(3).Walk(4).Stairs(1).Walk(3).Stand(3));

    private readonly Scratch _scratch = new();
    private readonly List<string> _warnings = [];

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void FileWithMatrices_ZeroAtFirst_IsRead()
    {
        var recording = Read(Write("walk.csv", $"start, 2012-11-26 15:08:25.520, 30\n{Header}", sample =>
        {
            var (pull, matrix) = (sample.Acceleration / -9.80665f, Matrix4x4.CreateFromQuaternion(sample.Attitude ?? default));
            var cells = Enumerable.Range(0, 9).Select(cell => sample.Attitude is null ? 0 : matrix[cell / 3, cell % 3]);
            return $"-, {sample.Time.TotalSeconds}, {pull.X}, {pull.Y}, {pull.Z}, {string.Join(", ", cells)}, 0, 25";
        }));

        AssertJourney(recording);
        Assert.Equal(Samples.Select(each => each.Attitude is null), recording.Motion.Select(each => each.Attitude is null));
        Assert.Empty(_warnings);
    }

    [Theory]
    [InlineData("\"Time (s)\",\"Acceleration x (m/s^2)\",\"Acceleration y (m/s^2)\",\"Acceleration z (m/s^2)\"", ',', '.')]
    [InlineData("\"Time (s)\";\"X (m/s^2)\";\"Y (m/s^2)\";\"Z (m/s^2)\"", ';', ',')]
    public void Phyphox_AccelerometerAlone_IsReadWithAWarning(string header, char delimiter, char point)
    {
        var path = Write("Raw Data.csv", header, sample =>
            $"{sample.Time.TotalSeconds:E9},{sample.Acceleration.X:E9},{sample.Acceleration.Y:E9},{sample.Acceleration.Z:E9}"
                .Replace(',', delimiter).Replace('.', point));

        AssertJourney(Read(path));
        Assert.Contains("no attitude or gyroscope", Assert.Single(_warnings));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(-1)]
    public void SensorLogger_FolderInEitherPlatformsSign_IsJoined(int sign)
    {
        static Vector3 Gravity(MotionSample sample) => sample.Attitude is { } attitude
            ? Vector3.Transform(9.81f * Vector3.UnitZ, Quaternion.Conjugate(attitude))
            : sample.Acceleration;
        WriteLogger("Accelerometer.csv", sample => sign * (sample.Acceleration - Gravity(sample)));
        WriteLogger("Gravity.csv", sample => sign * Gravity(sample));
        WriteLogger("Gyroscope.csv", sample => sample.RotationRate!.Value);
        _scratch.Write("Barometer.csv", "time,seconds_elapsed,relativeAltitude,pressure\n0,0.5,0,1001.25\n");

        var recording = Read(_scratch.Folder);

        AssertJourney(recording);
        Assert.Equal([new PressureSample(TimeSpan.FromSeconds(0.5), 1001.25)], recording.Pressures);
        Assert.Empty(_warnings);
    }

    [Fact]
    public void SensorLogger_WithoutGravity_SaysWhichFileIsNeeded() =>
        Assert.Contains("Gravity.csv", Refusal(WriteLogger("Accelerometer.csv", _ => new Vector3(0.01f))));

    [Theory]
    [InlineData("", "column named sec")]
    [InlineData("timestamp, x, y, z", "column named sec")]
    [InlineData("sec, x, y", "column named z")]
    [InlineData("sec, x, y, z, m11, m12, m13", "column named m21")]
    [InlineData("Time (s),Acceleration x (m/s^2)", "column named Acceleration y (m/s^2)")]
    [InlineData("Time (s),Linear Acceleration x (m/s^2)", "Acceleration with g")]
    [InlineData(Header, "0 rows")]
    [InlineData("sec,x,y,z\n0,0,0,-1\n33,0,0,-1\n66,0,0,-1", "every 33 s")]
    public void File_ThatCannotBeUsed_IsRefusedWithTheCause(string text, string cause) =>
        Assert.Contains(cause, Refusal(_scratch.Write("bad.csv", text)));

    [Theory]
    [InlineData($"-, 5, 0, oops, -1, {Level}", "y \"oops\" is not a number")]
    [InlineData($"-, 5, 0, NaN, -1, {Level}", "y \"NaN\" is not a number")]
    [InlineData($"-, 5, 0, 0, 1e30, {Level}", "z \"1e30\" is out of range")]
    [InlineData($"-, 1e300, 0, 0, -1, {Level}", "sec \"1e300\" is out of range")]
    [InlineData($"-, 2, 0, 0, -1, {Level}", "sec goes back from 4.95 to 2")]
    [InlineData("-, 5, 0, 0", "z has no value")]
    [InlineData("-, 5, 0, 0, -1, 9, 0, 0, 0, 9, 0, 0, 0, 9, 0, 25", "m11 to m33 are not a rotation")]
    public void Row_ThatIsBad_IsNamed(string row, string cause) =>
        Assert.Contains($"line 102: {cause}", Refusal(Still(rows => rows[100] = row)));

    [Fact]
    public void LastRow_CutShort_IsLeftOutWithAWarning()
    {
        Assert.Equal(199, Read(Still(rows => rows[^1] = "-, 9.95, 0.0")).Motion.Count);
        Assert.Contains("line 201", Assert.Single(_warnings));
    }

    private static void AssertJourney(Recording recording) =>
        Assert.Equal([(Activity.Elevator, 3), (Activity.Stairs, 4)], recording.Track(new Building(), startFloor: 1).Climbs());

    private string Still(Action<string[]> spoil)
    {
        string[] rows = [.. Enumerable.Range(0, 200).Select(index => $"-, {index / 20.0}, 0, 0, -1, {Level}")];
        spoil(rows);
        return _scratch.Write("still.csv", string.Join('\n', [Header, .. rows]));
    }

    private string Write(string name, string header, Func<MotionSample, string> row) =>
        _scratch.Write(name, string.Join('\n', [header, .. Samples.Select(row)]));

    private string WriteLogger(string name, Func<MotionSample, Vector3> read) =>
        Write(name, LoggerHeader, sample => $"0,{sample.Time.TotalSeconds},{read(sample).Z},{read(sample).Y},{read(sample).X}");

    private Recording Read(string path) => Recording.Read(path, _warnings.Add);

    private string Refusal(string path) => Assert.Throws<InputException>(() => Read(path)).Message;
}
