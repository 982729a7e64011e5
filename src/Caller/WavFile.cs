using System.Runtime.InteropServices;

namespace Ng911.Caller;

/// <summary>Writes what a phone hears, as 16-bit mono at 16 kHz. The header's lengths are filled in on disposal.</summary>
internal sealed class WavFile : IDisposable
{
    private const int HeaderLength = 44;
    private const int Rate = 16_000;

    private readonly BinaryWriter _file;
    private bool _isClosed;

    public WavFile(string path)
    {
        _file = new BinaryWriter(new FileStream(path, FileMode.Create, FileAccess.Write, FileShare.Read, bufferSize: 1 << 16));
        WriteHeader(0);
    }

    public void Add(ReadOnlySpan<short> frame)
    {
        lock (_file)
        {
            if (!_isClosed)
            {
                _file.Write(MemoryMarshal.AsBytes(frame));
            }
        }
    }

    public void Dispose()
    {
        lock (_file)
        {
            _isClosed = true;
            var length = (uint)(_file.BaseStream.Position - HeaderLength);
            _file.Seek(0, SeekOrigin.Begin);
            WriteHeader(length);
            _file.Dispose();
        }
    }

    private void WriteHeader(uint dataLength)
    {
        const int PcmMono = 0x0001_0001, TwoBytesOfSixteenBits = 0x0010_0002;
        _file.Write("RIFF"u8);
        _file.Write(dataLength + HeaderLength - 8);
        _file.Write("WAVEfmt "u8);
        _file.Write(16);
        _file.Write(PcmMono);
        _file.Write(Rate);
        _file.Write(2 * Rate);
        _file.Write(TwoBytesOfSixteenBits);
        _file.Write("data"u8);
        _file.Write(dataLength);
    }
}
