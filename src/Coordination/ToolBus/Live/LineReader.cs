using System.Buffers;
using System.IO.Pipelines;
using System.Text;

namespace JoinGen.Coordination.ToolBus.Live;

/// <summary>Reads lines of a bounded length. <see cref="StreamReader"/> would keep an endless one, and accept half of one.</summary>
internal sealed class LineReader(Stream stream)
{
    private static readonly UTF8Encoding Strict = new(encoderShouldEmitUTF8Identifier: false, throwOnInvalidBytes: true);

    private readonly PipeReader pipe = PipeReader.Create(stream, new StreamPipeReaderOptions(leaveOpen: true));

    /// <summary>The next line that is not blank, or null at the end.</summary>
    /// <exception cref="InvalidDataException">The line is too long, unfinished or not UTF-8.</exception>
    public async ValueTask<string?> ReadAsync(int maxBytes, CancellationToken cancellationToken)
    {
        for (long searched = 0; ;)
        {
            ReadResult read = await pipe.ReadAsync(cancellationToken).ConfigureAwait(false);
            SequencePosition? end = read.Buffer.Slice(searched).PositionOf((byte)'\n');
            ReadOnlySequence<byte> bytes = read.Buffer.Slice(0, end ?? read.Buffer.End);
            if (bytes.Length > maxBytes)
            {
                throw new InvalidDataException($"It sent a line of more than {maxBytes} bytes");
            }

            if (end is not null)
            {
                string line = Decode(bytes);
                pipe.AdvanceTo(read.Buffer.GetPosition(1, end.Value));
                searched = 0;
                if (!string.IsNullOrWhiteSpace(line))
                {
                    return line;
                }
            }
            else if (read.IsCompleted)
            {
                return bytes.IsEmpty ? null : throw new InvalidDataException("It ended in the middle of a line");
            }
            else
            {
                searched = bytes.Length;
                pipe.AdvanceTo(bytes.Start, bytes.End);
            }
        }
    }

    private static string Decode(ReadOnlySequence<byte> bytes)
    {
        try
        {
            return Strict.GetString(bytes);
        }
        catch (DecoderFallbackException)
        {
            throw new InvalidDataException("It sent a line that is not UTF-8");
        }
    }
}
