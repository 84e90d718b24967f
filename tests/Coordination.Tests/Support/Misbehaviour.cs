using System.Text;

namespace JoinGen.Coordination.Tests;

/// <summary>What a tool named <c>bad</c> can do wrong, whether it is a child or a client, and what the bus must say of it.</summary>
internal static class Misbehaviour
{
    public static TheoryData<string, string> Cases => new()
    {
        { "half", "It ended in the middle of a line" },
        { "endless", "It sent a line of more than 1048576 bytes" },
        { "latin1", "It sent a line that is not UTF-8" },
        { "nonsense", "It sent a line that is no term" },
        { "impostor", "A tool sends only under its own name" },
        { "flood", "It floods the bus" },
    };

    public static async Task CommitAsync(string mode, Stream input, Stream output)
    {
        byte[] bytes = Encoding.Latin1.GetBytes(mode switch
        {
            "half" => "event(bad,ha",
            "endless" => new string('a', 4096),
            "latin1" => "event(bad,\"café\")\n",
            "nonsense" => "event(bad,,)\n",
            "impostor" => "value(good,1)\n",
            _ => "event(bad,nobody,takes,this)\n",
        });
        try
        {
            do
            {
                await output.WriteAsync(bytes);
            }
            while (mode is "endless" or "flood");

            await (mode == "half" ? Task.CompletedTask : input.CopyToAsync(Stream.Null));
        }
        catch (IOException)
        {
            // The bus has cut it off.
        }
    }
}
