namespace JoinGen.Compiler.Tests.Reference;

/// <summary>Plays scripts on a class's model and on its compiled form.</summary>
internal sealed class Comparison(JoinClass type, Type compiled)
{
    public string Expected(Step[] script) => Transcript.Of(new ModelObject(type, new Coverage()), script);

    public string Actual(Step[] script) => Transcript.Of(new CompiledObject(compiled), script);

    /// <summary>Prints the class and both logs, for as few of the failing script's steps as still show a difference.</summary>
    public string Explain(Step[] script)
    {
        script = Shrink(script, shorter => Expected(shorter) != Actual(shorter));
        return $"{CSharpText.Of(type)}\n\n--- The model:\n{Expected(script)}\n\n--- The generated code:\n{Actual(script)}";
    }

    // CsCheck would shrink by drawing new classes, at the price of a compilation each. Dropping steps needs none.
    public static Step[] Shrink(Step[] script, Func<Step[], bool> fails) =>
        Enumerable.Range(0, script.Length).Reverse()
            .Select(Step[] (i) => [.. script[..i], .. script[(i + 1)..]])
            .FirstOrDefault(fails) is Step[] failing ? Shrink(failing, fails) : script;
}
