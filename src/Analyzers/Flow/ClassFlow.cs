using JoinGen.Model;
using JoinGen.Model.Binding;
using JoinGen.Model.Rules;
using Microsoft.CodeAnalysis;

namespace JoinGen.Analyzers.Flow;

/// <summary>The code of one join class, and what the checks need to know of it as a whole. Channels go by their indexes.</summary>
internal sealed class ClassFlow
{
    private readonly ILookup<ISymbol, Body> byOwner;
    private readonly Dictionary<ISymbol, int> channels = new(SymbolEqualityComparer.Default);
    private readonly Dictionary<ISymbol, HashSet<ISymbol>> reach = new(SymbolEqualityComparer.Default);
    private readonly Dictionary<ISymbol, RuleGraph?> graphs = new(SymbolEqualityComparer.Default);
    private readonly ILookup<int, BoundRule> takers;

    public ClassFlow(BoundClass bound, IReadOnlyList<Body> bodies, CancellationToken cancellationToken)
    {
        Bound = bound;
        Bodies = bodies;
        CancellationToken = cancellationToken;
        byOwner = bodies.ToLookup<Body, ISymbol>(body => body.Owner, SymbolEqualityComparer.Default);
        takers = bound.Rules
            .SelectMany(rule => Taken(rule).Select(channel => (channel, rule)))
            .ToLookup(pair => pair.channel, pair => pair.rule);
        for (int channel = 0; channel < bound.Channels.Count; channel++)
        {
            channels[bound.Channels[channel].Definition()] = channel;
        }

        var rules = new HashSet<ISymbol>(bound.Rules.Select(rule => rule.Method.Definition()), SymbolEqualityComparer.Default);
        Body[] others = [.. bodies.Where(body => !rules.Contains(body.Owner))];
        SentByDelegates = [.. ChannelsIn(Reach(bodies.SelectMany(body => body.Deferred)))];
        SentByMethods =
            [.. ChannelsIn(Reach([.. others.Where(IsEntryPoint).Select(body => body.Owner), .. others.SelectMany(body => body.Deferred)]))];
        SentWithoutTaking = [.. SentByMethods, .. bound.Rules.SelectMany(rule => SentBy(rule).Except(Taken(rule)))];
    }

    public BoundClass Bound { get; }

    public IReadOnlyList<Body> Bodies { get; }

    public CancellationToken CancellationToken { get; }

    /// <summary>The channels that some lambda or method group of the class can send.</summary>
    public HashSet<int> SentByDelegates { get; }

    /// <summary>The channels that the class can send outside its rules, once it is constructed.</summary>
    public HashSet<int> SentByMethods { get; }

    /// <summary>Those, and the channels that some rule sends without having taken a message from them.</summary>
    public HashSet<int> SentWithoutTaking { get; }

    public EquatableArray<Channel> Channels => Bound.Model.Channels;

    public static IEnumerable<int> Taken(BoundRule rule) =>
        rule.Model.Atoms.Where(atom => atom.Kind.Takes()).Select(atom => atom.Channel).Distinct();

    /// <summary>
    /// The state channels of which the rule is sure to have taken the one message. With keys, a name does not tell which is meant.
    /// </summary>
    public IEnumerable<int> StatesHeldBy(BoundRule rule) =>
        rule.Model.Atoms
            .Where(atom => atom is { Kind: AtomKind.Take, IsRequired: true } && Channels[atom.Channel] is { IsState: true, Key: null })
            .Select(atom => atom.Channel)
            .Distinct();

    /// <summary>The states without keys that no other rule can have before this one ends.</summary>
    public IEnumerable<int> StatesBorrowedBy(BoundRule rule) =>
        rule.Model.Atoms
            .Where(atom => atom.Kind == AtomKind.Borrow && Channels[atom.Channel] is { IsState: true, Key: null })
            .Select(atom => atom.Channel)
            .Distinct();

    /// <summary>Whether some rule claims the state, so that being free is one of its conditions.</summary>
    public bool IsClaimed(int state) =>
        Bound.Rules.Any(rule => rule.Model.Atoms.Any(atom => atom.Kind == AtomKind.Claim && atom.Channel == state));

    public IEnumerable<BoundRule> TakersOf(int channel) => takers[channel];

    public bool IsPrivate(int channel) =>
        channel < Bound.Channels.Count && Bound.Channels[channel].DeclaredAccessibility == Accessibility.Private;

    public int? ChannelOf(ISymbol symbol) => channels.TryGetValue(symbol, out int channel) ? channel : null;

    public IEnumerable<int> ChannelsIn(IEnumerable<ISymbol> symbols) => symbols.Select(ChannelOf).OfType<int>();

    /// <summary>The channels that the rule's code can call, by whatever route.</summary>
    public IEnumerable<int> SentBy(BoundRule rule) => ChannelsIn(Reach(rule.Method.Definition()));

    public Body? BodyOf(ISymbol member) => byOwner[member.Definition()].FirstOrDefault();

    /// <summary>A member, and all that it calls or names through the code of this class.</summary>
    public HashSet<ISymbol> Reach(ISymbol member) =>
        reach.TryGetValue(member, out HashSet<ISymbol>? known) ? known : reach[member] = Reach([member]);

    public HashSet<ISymbol> Reach(IEnumerable<ISymbol> members)
    {
        CancellationToken.ThrowIfCancellationRequested();
        var reached = new HashSet<ISymbol>(members, SymbolEqualityComparer.Default);
        var pending = new Stack<ISymbol>(reached);
        while (pending.Count > 0)
        {
            ISymbol member = pending.Pop();
            IEnumerable<ISymbol> next = member is IPropertySymbol property
                ? new[] { property.GetMethod, property.SetMethod }.OfType<ISymbol>().Select(Operations.Definition)
                : member is IMethodSymbol ? byOwner[member].SelectMany(body => body.Mentions) : [];
            foreach (ISymbol symbol in next.Where(reached.Add))
            {
                pending.Push(symbol);
            }
        }

        return reached;
    }

    /// <summary>Null if the rule's code is unknown, has errors or is past the budget.</summary>
    public RuleGraph? GraphOf(BoundRule rule) =>
        graphs.TryGetValue(rule.Method, out RuleGraph? known) ? known : graphs[rule.Method] = GraphBuilder.Build(this, rule.Method);

    private bool IsEntryPoint(Body body) =>
        !body.Owner.ContainingType.IsSame(Bound.Symbol)
        || (!body.Constructs
            && body.Owner is { DeclaredAccessibility: not Accessibility.Private }
                or IMethodSymbol { ExplicitInterfaceImplementations: not [] });
}
