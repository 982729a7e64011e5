using System.Collections.Concurrent;
using System.Threading.Channels;

namespace Ng911.SmsGateway.Smpp;

/// <summary>One connection to an SMSC: matches responses to our requests, and queues its messages in order.</summary>
internal sealed class SmppSession(Stream connection, TimeProvider time) : IDisposable
{
    private const uint HighestSequence = 0x7FFF_FFFF;

    private readonly ConcurrentDictionary<uint, TaskCompletionSource<Pdu>> _awaited = [];
    private readonly Channel<Pdu> _messages = Channel.CreateBounded<Pdu>(1000);
    private readonly LinkWriter _writer = new(connection, time);
    private uint _requests;

    /// <summary>Each deliver_sm and data_sm, still to be answered.</summary>
    public ChannelReader<Pdu> Messages => _messages.Reader;

    public async Task<Pdu> RequestAsync(Command command, byte[] body, CancellationToken cancellation)
    {
        var sequence = (Interlocked.Increment(ref _requests) % HighestSequence) + 1;
        var response = _awaited[sequence] = new(TaskCreationOptions.RunContinuationsAsynchronously);
        try
        {
            await WriteAsync(new Pdu(command, Status.Ok, sequence, body)).WaitAsync(cancellation);
            return await response.Task.WaitAsync(cancellation);
        }
        finally
        {
            _awaited.TryRemove(sequence, out _);
        }
    }

    public Task WriteAsync(Pdu pdu) => _writer.WriteAsync(pdu.ToBytes());

    /// <summary>Reads until the connection ends. It does not wait for the disk, so enquire_link is answered at once.</summary>
    public async Task ReadAsync(CancellationToken cancellation)
    {
        while (true)
        {
            var pdu = await Pdu.ReadAsync(connection, cancellation);
            switch (pdu.Command)
            {
                case var _ when pdu.IsResponse:
                    _awaited.GetValueOrDefault(pdu.Sequence)?.TrySetResult(pdu);
                    break;
                case Command.DeliverSm or Command.DataSm:
                    await _messages.Writer.WriteAsync(pdu, cancellation);
                    break;
                case Command.EnquireLink:
                    await WriteAsync(pdu.Response(Status.Ok));
                    break;
                case Command.Unbind:
                    await WriteAsync(pdu.Response(Status.Ok));
                    throw new IOException("The SMSC ended the session.");
                case Command.AlertNotification:
                    break;
                default:
                    await WriteAsync(new Pdu(Command.GenericNack, Status.InvalidCommand, pdu.Sequence, []));
                    break;
            }
        }
    }

    public void Dispose()
    {
        _writer.Dispose();
        foreach (var response in _awaited.Values)
        {
            response.TrySetException(new IOException("The connection to the SMSC ended."));
        }
    }
}
