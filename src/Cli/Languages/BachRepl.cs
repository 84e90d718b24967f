using JoinGen.Coordination.Bach;
using JoinGen.Coordination.Reading;

namespace JoinGen.Cli.Languages;

/// <summary>Runs one agent a line, each on the store that the last one left.</summary>
internal sealed class BachRepl(Settings settings)
    : Repl(settings.Terminal, "bacht", "Type an agent, such as tell(t) || get(t). Also: store, reset, quit.")
{
    private readonly Random seeds = new(settings.Seed);
    private IReadOnlyDictionary<Term, int> store = new Dictionary<Term, int>();

    protected override void Reset() => Show(store = new Dictionary<Term, int>());

    protected override void Evaluate(string line)
    {
        if (line == "store")
        {
            Show(store);
            return;
        }

        Outcome<IReadOnlyDictionary<Term, int>> outcome =
            new BachAgent(new Script("input", line)).Run(seeds.Next(), store, step => Terminal.Output.WriteLine(step()));
        store = outcome.State;
        Terminal.Output.WriteLine(outcome.Status);
    }

    private void Show(IReadOnlyDictionary<Term, int> tokens) => Terminal.Output.WriteLine(BachSpace.Show(tokens));
}
