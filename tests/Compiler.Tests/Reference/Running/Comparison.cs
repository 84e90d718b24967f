namespace JoinGen.Compiler.Tests.Reference;

/// <summary>Plays scripts on a class's model and on its compiled form.</summary>
internal sealed class Comparison(JoinClass type, Type compiled)
{
    public bool Agrees(Step[] script, Coverage coverage) => Expected(script, coverage) == Actual(script);

    /// <summary>Prints the class and both logs, for as few of the failing script's steps as still show a difference.</summary>
    public string Explain(Step[] script)
    {
        script = Shrink(script);
        return $"{CSharpText.Of(type)}\n\n--- The model:\n{Expected(script, new Coverage())}\n\n--- The generated code:\n{Actual(script)}";
    }

    private string Expected(Step[] script, Coverage coverage) => Transcript.Of(new ModelObject(type, coverage), script);

    private string Actual(Step[] script) => Transcript.Of(new CompiledObject(compiled), script);

    // CsCheck would shrink by drawing new classes, at the price of a compilation each. Dropping steps needs none.
    private Step[] Shrink(Step[] script) =>
        Enumerable.Range(0, script.Length).Reverse()
            .Select(Step[] (i) => [.. script[..i], .. script[(i + 1)..]])
            .FirstOrDefault(shorter => !Agrees(shorter, new Coverage())) is Step[] failing ? Shrink(failing) : script;
}
