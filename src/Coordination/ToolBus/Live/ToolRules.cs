namespace JoinGen.Coordination.ToolBus.Live;

/// <summary>The concurrent side of a <see cref="BusTool"/>: its events that wait, and the turns at its output.</summary>
internal sealed partial class ToolRules
{
    [Join] public partial ValueTask Acknowledgement(Term source);
    [Join] public partial void Acknowledged(Term source);
    [Join(State = true)] public partial void Left();
    [Join] public partial ValueTask Write(Term input);
    [Join(State = true)] public partial void Output(Stream stream);

    public static IOException HasLeft() => new("The tool is no longer on the bus.");

    [When("Acknowledgement(source) & Acknowledged(source)")]
    private static void Release()
    {
    }

    [When("Acknowledgement(_) & Left()")]
    private void Abandon()
    {
        Left();
        throw HasLeft();
    }

    [When("Write(input) & Output(stream)", Inline = true)]
    private async ValueTask WriteAsync(Term input, Stream stream)
    {
        try
        {
            await Wire.WriteAsync(stream, [input], default).ConfigureAwait(false);
        }
        finally
        {
            Output(stream);
        }
    }
}
