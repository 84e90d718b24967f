using JoinGen.Coordination.Respect.Machine;
using JoinGen.Coordination.Respect.Syntax;
using JoinGen.Coordination.Terms;

namespace JoinGen.Coordination.Respect.Scenes;

/// <summary>A centre between steps, as one canonical term, with the answers that choosing a step needs.</summary>
internal sealed class FrozenCentre
{
    private static readonly Comparer<Term> Order = Comparer<Term>.Create(TermWalks.Compare);

    private readonly CentreDeclaration declaration;

    public FrozenCentre(CentreDeclaration declaration, Term content, Centre centre)
    {
        this.declaration = declaration;
        Content = content;
        CanStep = centre.CanStep;
        IsReacting = centre.Triggered.Count > 0;
        NextAlarm = centre.NextAlarm;
    }

    public uint Number { get; set; }

    public Term Content { get; }

    public bool CanStep { get; }

    public bool IsReacting { get; }

    public long? NextAlarm { get; }

    /// <summary>All but the inbox are multisets, and so are sorted.</summary>
    public static Term ContentOf(Centre centre) => Term.Of(
        "centre",
        Sorted(centre.Space.Tuples),
        Term.Of("all", centre.Reactions),
        Sorted(centre.Triggered),
        Term.Of("all", [.. centre.Inbox.Select(link => link.ToTerm())]),
        Sorted(centre.Waiting.All.Select(waiter => waiter.Request.ToTerm())));

    public Centre Thaw(IWorld world)
    {
        var centre = new Centre(declaration, Content[0].Items, world) { Reactions = Content[1].Items };
        Array.ForEach(Content[2].Items, reaction => centre.Triggered.AddLast(reaction));
        Array.ForEach(Content[3].Items, link => centre.Inbox.Enqueue(Event.From(link)));
        Array.ForEach(Content[4].Items, request => centre.Waiting.Add(Event.From(request)));
        return centre;
    }

    private static Term Sorted(IEnumerable<Term> terms) => Term.Of("all", [.. terms.Order(Order)]);
}
