using System.Collections.Concurrent;
using JoinGen.Coordination.Respect.Machine;
using JoinGen.Coordination.Respect.Syntax;
using JoinGen.Coordination.Search;

namespace JoinGen.Coordination.Respect.Scenes;

/// <summary>One step of a centre: what it becomes, and what it does to the world.</summary>
internal sealed record Transition(FrozenCentre After, Action<IWorld>? Effects, Func<string> Describe);

/// <summary>The states of single centres in a search. Each recurs in many states of the scene, so its steps are worked out once.</summary>
internal sealed class CentreMemo(SceneContext context, StateParts parts)
{
    /// <summary>Each step copies its centre, so a search whose centre has grown by this much gets a far smaller budget.</summary>
    private const int MuchGrowth = 1_000;

    private readonly WorkBudget budget = parts.Budget;
    private readonly ConcurrentDictionary<(FrozenCentre, long), List<Transition>> steps = [];
    private readonly ConcurrentDictionary<(FrozenCentre, Event), FrozenCentre> arrivals = [];

    public FrozenCentre Freeze(Centre centre)
    {
        Term content = FrozenCentre.ContentOf(centre);
        CentreDeclaration declaration = context.Scene.Centres[context.CentreNumbers[centre.Name]];
        int size = content.Items.Sum(part => part.Arity) - content[1].Arity + 1;
        budget.Spend(size);
        Array.ForEach([.. content[0].Items, .. content[2].Items], budget.Weigh);
        if (size > declaration.Tuples.Count + MuchGrowth)
        {
            budget.NoteGrowth();
        }

        uint number = parts.NumberOf(Term.Of("at", centre.Name, content), () => new FrozenCentre(declaration, content, centre));
        var frozen = (FrozenCentre)parts[number];
        frozen.Number = number;
        return frozen;
    }

    public List<Transition> StepsOf(FrozenCentre frozen, long now) => steps.GetOrAdd((frozen, now), _ =>
    {
        List<Transition> found = [];
        var chooser = new EveryChooser();
        do
        {
            var world = new Recorder(context);
            Centre centre = frozen.Thaw(world);
            string step = centre.Step(chooser, now)();
            found.Add(new Transition(Freeze(centre), world.Effects, () => step));
        }
        while (chooser.MoveNext() && !(budget.IsSpent && found.Count > 1000));

        return found;
    });

    public FrozenCentre WithLink(FrozenCentre frozen, Event link) => arrivals.GetOrAdd((frozen, link), _ =>
    {
        Centre centre = frozen.Thaw(new Recorder(context));
        centre.Inbox.Enqueue(link);
        return Freeze(centre);
    });

    private sealed class Recorder(SceneContext context) : IWorld
    {
        public Action<IWorld>? Effects { get; private set; }

        public bool Knows(Term centre) => context.CentreNumbers.ContainsKey(centre);

        public void Send(Term centre, Event link) => Effects += world => world.Send(centre, link);

        public void Answer(Event response) => Effects += world => world.Answer(response);

        public void Warn(string warning) => context.Warn(warning);

        public void NoteLimit() => context.HasHitLimit = true;
    }
}
