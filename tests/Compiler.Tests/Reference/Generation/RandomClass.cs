namespace JoinGen.Compiler.Tests.Reference;

/// <summary>Families of classes that the generator stores and searches in different ways.</summary>
public enum ClassShape
{
    OneAtomRules,
    Dataless,
    OneKey,
    State,
    TypeTests,
    General,

    // Each class of these is built on one of the families above.
    ReadsAndAbsences,
    Groups,
    Timeouts,
    Everything,

    // Variants of OneKey, for plans that it seldom gets.
    OneWayOnOneKey,
    PartialKey,
    PartialKeyWithAgenda,

    // General, with numbers to return and bodies that do not log.
    TrivialRules,

    // General, with groups and timeouts on untested one-way channels.
    Batches,

    // OneKey, with states for each key.
    KeyedStates,

    // Each class of these is built on one of the first families.
    Borrowing,
    FullChannels,

    // OneKey or General, with numbers to order by and to compare.
    Ordered,
    Comparisons,

    // OneKey or General, with durations in the messages, and members that are static or at the end of a chain.
    Durations,

    // State, with rules that stop on their caller's token.
    CallerTokens,

    // PartialKey, with an order among the ready keys.
    OrderedKeys,

    // General, with guards that bound the first key of the order.
    Bounds,
}

/// <summary>Makes a valid class of a given shape, whose rules compete and whose every chain of firings ends.</summary>
internal sealed class RandomClass
{
    private static readonly Type[] KeyTypes = [typeof(int), typeof(int), typeof(string), typeof(Key), typeof(int?), typeof((int, string))];
    private static readonly Type[] ConstantTypes = [typeof(int), typeof(string), typeof(int?)];
    private static readonly Type[] Hierarchies = [typeof(Shape), typeof(Shape), typeof(object), typeof(IRolls)];
    private static readonly Type[] AllTypes = [.. KeyTypes, .. Hierarchies, typeof(int), typeof(bool), typeof(int[])];

    private readonly Dice dice;
    private readonly ClassShape shape;
    private readonly RandomAtoms forms;
    private readonly bool isPlain;
    private readonly bool isOneWay;
    private readonly bool isUntested;
    private readonly int orderedPercent;
    private readonly int guardedPercent;
    private readonly bool hasKeylessChannel;
    private readonly bool ordersByBound;
    private readonly RunMode mode;
    private readonly Parameter[] keys;
    private readonly Type[] payloads;
    private readonly Channel[] plain;
    private readonly Channel[] states;
    private readonly int loggingPercent;
    private readonly List<Rule> rules = [];

    private RandomClass(Dice dice, ClassShape shape, RunMode mode, bool hasOpenChannels = false)
    {
        this.dice = dice;
        forms = RandomAtoms.For(dice, shape);
        bool isTrivial = shape == ClassShape.TrivialRules;
        isOneWay = shape == ClassShape.OneWayOnOneKey;
        isUntested = shape == ClassShape.Batches;
        hasKeylessChannel = shape is ClassShape.PartialKey or ClassShape.PartialKeyWithAgenda or ClassShape.OrderedKeys;
        bool isNumeric = shape is ClassShape.Ordered or ClassShape.Comparisons or ClassShape.OrderedKeys or ClassShape.Bounds;
        ordersByBound = shape == ClassShape.Bounds;
        orderedPercent = isNumeric && shape != ClassShape.Comparisons ? 80 : 0;
        guardedPercent = shape is ClassShape.Comparisons or ClassShape.Bounds ? 90 : shape == ClassShape.Ordered ? 50 : 0;
        bool hasDurations = shape == ClassShape.Durations;
        bool hasKeyedStates = shape == ClassShape.KeyedStates;
        isPlain = shape <= ClassShape.General || isOneWay || hasKeylessChannel || isTrivial;
        this.shape = shape = isOneWay || hasKeylessChannel || hasKeyedStates ? ClassShape.OneKey
            : isTrivial || isUntested ? ClassShape.General
            : isPlain ? shape
            : shape == ClassShape.CallerTokens ? ClassShape.State
            : isNumeric || hasDurations ? dice.Pick(ClassShape.OneKey, ClassShape.General, ClassShape.General)
            : dice.Pick(ClassShape.Dataless, ClassShape.OneKey, ClassShape.OneKey, ClassShape.State, ClassShape.TypeTests, ClassShape.General, ClassShape.General);
        this.mode = mode;
        keys = shape == ClassShape.OneKey ? dice.Several(1, dice.Pick(1, 1, 2), i => new Parameter($"k{i}", dice.Pick(hasKeyedStates && i == 0 ? ConstantTypes : KeyTypes))) : [];

        // Few types to a class, so that its atoms have values to share.
        payloads = isTrivial || isNumeric ? [typeof(int)]
            : hasDurations ? [typeof(TimeSpan), typeof(TimeSpan), typeof(int)]
            : dice.Several(1, 3, _ => dice.Pick(shape == ClassShape.TypeTests ? Hierarchies : AllTypes));
        plain = dice.Several(shape is ClassShape.OneAtomRules or ClassShape.TypeTests ? 1 : 2, shape == ClassShape.OneAtomRules ? 2 : 4, NewChannel);
        plain = hasOpenChannels ? [.. plain.Select((channel, i) => i == 0 || dice.Percent(60) ? Opened(channel) : channel)] : plain;
        bool hasState = shape == ClassShape.State || (shape is ClassShape.General or ClassShape.Dataless && dice.Percent(25));
        states = hasKeyedStates ? dice.Several(1, 2, NewKeyedState) : hasState ? dice.Several(1, dice.Pick(1, 1, 2), NewState) : [];
        loggingPercent = isTrivial ? 0 : shape == ClassShape.State || hasKeyedStates ? dice.Pick(0, 0, 50) : dice.Pick(100, 100, 100, 50);
    }

    public static JoinClass Create(Dice dice, string name, ClassShape shape, RunMode mode) =>
        new RandomClass(dice, shape, mode).NewClass(name, shape == ClassShape.TypeTests ? dice.Between(3, 8) : dice.Between(1, 6));

    /// <summary>Classes with the same channels, some of them open, and different rules.</summary>
    public static JoinClass[] CreateFamily(Dice dice, string name, ClassShape shape, RunMode mode)
    {
        var maker = new RandomClass(dice, shape, mode, hasOpenChannels: true);
        return dice.Several(2, 3, i => Enumerable.InfiniteSequence(0, 1)
            .Select(_ => maker.NewClass($"{name}{(char)('A' + i)}", dice.Between(1, 3)))
            .First(type => type.Rules.Any(rule => rule.NamesOpenChannel)));
    }

    // A lone tuple would spread over the arguments of an atom.
    private static Channel Opened(Channel channel) => new(
        channel.Name,
        channel.Parameters is [{ } only] && only == typeof((int, string)) ? [only, RandomCalls.Id] : channel.Parameters,
        channel.Replies ? ChannelKind.AwaitsValue : ChannelKind.OneWay,
        IsCancellable: channel.Replies)
    {
        IsOpen = true,
    };

    private JoinClass NewClass(string name, int count)
    {
        rules.Clear();
        while (rules.Count < count)
        {
            rules.Add(NewRule());
        }

        Channel[] channels = [.. plain, .. states, .. AddWatcher()];
        return new JoinClass(name, channels, [.. rules], mode);
    }

    /// <summary>May add a rule that waits, with a channel of its own, for messages to leave. By chance alone an absence seldom wakes.</summary>
    private Channel[] AddWatcher()
    {
        Channel[] taken = [.. rules.SelectMany(rule => rule.Atoms).Where(atom => atom.Kind == AtomKind.Take).Select(atom => atom.Channel).Intersect(plain)];
        if (taken.Length == 0 || !forms.WantsWatcher())
        {
            return [];
        }

        Channel watched = Array.Find(taken, channel => channel.IsCancellable) ?? dice.Pick(taken);
        Channel watcher = watched with { Name = "Watch", Kind = ChannelKind.OneWay, IsCancellable = false, IsOpen = false, Limit = forms.Limit() };
        watcher = watcher with { IsKeyed = false, ReadsLimit = false, FullMode = JoinFullMode.Throw };
        rules.Add(NewRule(forms.Watch(watcher, watched)));
        return [watcher];
    }

    private Channel NewChannel(int index)
    {
        ChannelKind kind = dice.Percent(isUntested ? 85 : isOneWay ? 100 : shape == ClassShape.State ? 40 : isPlain ? 65 : 50) ? ChannelKind.OneWay
            : shape == ClassShape.OneAtomRules && mode == RunMode.Inline && dice.Percent(50) ? ChannelKind.BlocksForValue
            : dice.Pick(ChannelKind.AwaitsValue, ChannelKind.AwaitsValue, ChannelKind.AwaitsRelease);
        bool isDataless = dice.Percent(shape switch { ClassShape.Dataless => 100, ClassShape.OneKey => 0, ClassShape.State => 50, _ => 15 });
        Type[] parameters = isDataless ? [] : hasKeylessChannel && index == 0 ? [RandomCalls.Id] :
        [
            .. keys.Select(key => key.Type == typeof(int) && dice.Percent(25) ? typeof(Key) : key.Type),
            .. dice.Several(keys.Length > 0 ? 0 : 1, keys.Length > 0 ? 1 : 2, _ => dice.Pick(payloads)),
            .. dice.Percent(85) ? [RandomCalls.Id] : Type.EmptyTypes,
        ];
        return forms.WithCapacity(new Channel($"C{index}", parameters, kind, IsCancellable: kind != ChannelKind.OneWay && dice.Percent(60), forms.Limit()));
    }

    private Channel NewState(int index) => new(
        $"S{index}",
        shape == ClassShape.Dataless ? [] : dice.Pick<Type[]>([typeof(int)], [typeof(int)], [typeof(int), dice.Pick(payloads)], []),
        ChannelKind.State);

    private Channel NewKeyedState(int index) => new($"S{index}", dice.Pick<Type[]>([keys[0].Type], [keys[0].Type, typeof(int)]), ChannelKind.State)
    {
        IsKeyed = true,
        IsLeftToCallers = dice.Percent(30),
    };

    private Channel[] ChannelsOfRule()
    {
        // A message without the key has to choose among the keys that are complete.
        if (hasKeylessChannel && (rules.Count == 0 || dice.Percent(50)))
        {
            return [.. dice.Several(2, dice.Pick(2, 2, 3), _ => dice.Pick(plain[1..])).Append(plain[0]).OrderBy(_ => dice.Between(0, 9))];
        }

        // Rules on the same channels, or the same but for one, are those that the later rows must tell apart.
        if (rules.Count > 0 && dice.Percent(shape == ClassShape.TypeTests ? 80 : 60))
        {
            Channel[] channels = [.. dice.Pick(rules).Atoms.Select(atom => atom.Channel)];
            int swapped = dice.Between(0, channels.Length - 1);
            if (plain.Contains(channels[swapped]) && dice.Percent(shape is ClassShape.Dataless or ClassShape.OneKey ? 90 : 35))
            {
                channels[swapped] = dice.Pick(plain);
            }

            return channels;
        }

        Channel[] held = [.. states.Where(state => dice.Percent(shape == ClassShape.State || state.IsKeyed ? 85 : 50))];
        held = [.. held, .. held.Where(state => state.IsKeyed && dice.Percent(25))];
        int count = shape == ClassShape.OneAtomRules ? 1 : Math.Max(1, dice.Pick(1, 2, 2, 2, 2, 2, 3, 3, 4) - held.Length);
        return [.. dice.Several(count, count, _ => dice.Pick(plain)).Concat(held).OrderBy(_ => dice.Between(0, 9))];
    }

    private Rule NewRule(Atom[]? atoms = null)
    {
        var patterns = new RandomPatterns(dice, forms.Level());
        int testedPercent = isUntested ? 0 : dice.Pick(shape == ClassShape.OneKey ? 0 : 30, 70, 100);
        atoms ??= forms.WithToken(forms.On(ChannelsOfRule()));

        // An atom that may have no message can only repeat the variables of the others.
        foreach ((int position, Atom atom) in atoms.Index().OrderBy(item => !item.Item.IsRequired))
        {
            patterns.Atom = atom;
            int? delay = forms.DelayArgumentOf(atom);
            Pattern Argument(Type type, int i) => i == delay ? patterns.Fresh(type) : NewArgument(patterns, atom, i, testedPercent);
            atoms[position] = atom with { Arguments = [.. atom.Channel.Parameters.Select(Argument)], DelayArgument = delay };
        }

        Expression? guard = dice.Percent(shape == ClassShape.TypeTests || isUntested ? 5 : Math.Max(25, guardedPercent)) ? NewGuard(patterns) : null;
        guard = guard is not null && dice.Sometimes(guardedPercent / 2) && NewGuard(patterns) is { } more ? new Expression.Binary(guard, "&&", more) : guard;
        (Expression, bool)[] order = dice.Sometimes(orderedPercent) ? NewOrder(patterns, atoms, guard) : [];

        // A variable that occurs twice need not be a parameter, unless the parameter's type is a test.
        Parameter[] parameters = [.. patterns.Variables.Where(variable => patterns.UsesOf(variable) == 1 || !variable.AcceptsNull || variable.Collects || dice.Percent(70))];
        return new Rule($"R{rules.Count}", WithReplies(atoms, parameters))
        {
            Priority = dice.Percent(10) ? dice.Pick(-1, 1, 2) : 0,
            Guard = guard,
            Order = order,
            Parameters = parameters,
            Logs = dice.Percent(loggingPercent),
            Sends = NewSends(atoms, parameters),
        };
    }

    private Pattern NewArgument(RandomPatterns patterns, Atom atom, int index, int testedPercent)
    {
        Channel channel = atom.Channel;
        Type type = channel.Parameters[index];
        if (atom.IsClaim)
        {
            return index == 0 && channel.IsKeyed ? NewClaimedKey(patterns, type) : new Pattern.Discard();
        }

        if (index < keys.Length && type != RandomCalls.Id && (channel.Kind != ChannelKind.State || (channel.IsKeyed && index == 0)) && (atom.IsRequired || patterns.Variables.Contains(keys[index])) && (isPlain || dice.Percent(85)))
        {
            var key = new Pattern.Variable(patterns.Use(keys[index]));
            return type == keys[index].Type ? key : new Pattern.Recursive(null, [new(nameof(Key.X), key)]);
        }

        return type == RandomCalls.Id || dice.Sometimes(guardedPercent * 2 / 3) || (channel.Kind == ChannelKind.State && dice.Percent(60)) ? patterns.Fresh(type)
            : shape == ClassShape.TypeTests && dice.Percent(92) ? patterns.TypeTest(type)
            : dice.Percent(testedPercent) ? patterns.Any(type)
            : new Pattern.Discard();
    }

    private Pattern NewClaimedKey(RandomPatterns patterns, Type type) =>
        patterns.Variables.Contains(keys[0]) && dice.Percent(85) ? new Pattern.Variable(patterns.Use(keys[0]))
        : type == typeof(string) ? dice.Pick<Pattern>(new Pattern.Constant("a"), new Pattern.EqualTo(Member.Region))
        : dice.Pick<Pattern>(new Pattern.Constant(0), new Pattern.EqualTo(Member.Level));

    private (Expression, bool)[] NewOrder(RandomPatterns patterns, Atom[] atoms, Expression? guard)
    {
        bool IsInSingleAtom(Parameter variable) => atoms.Any(atom => atom is { Size: null, IsRequired: true } && atom.Arguments.Any(argument => argument.Binds(variable.Name)));
        Parameter[] numbers = [.. patterns.Variables.Where(variable => variable.Type == typeof(int) && IsInSingleAtom(variable))];
        if (ordersByBound && guard is Expression.Binary { Left: Expression.Variable left, Right: Expression.Variable right })
        {
            numbers = Array.FindAll(numbers, variable => variable.Name == left.Name || variable.Name == right.Name);
        }

        return numbers.Length == 0 ? [] : dice.Several(1, 3, _ =>
        {
            Expression key = new Expression.Variable(patterns.Use(dice.Pick(numbers)));
            return (dice.Percent(20) ? new Expression.Binary(key, "%", new Expression.Literal(2)) : key, dice.Percent(50));
        });
    }

    private Expression.Binary? NewGuard(RandomPatterns patterns)
    {
        if (patterns.Variables.Where(variable => variable.Collects).ToArray() is [_, ..] lists && dice.Percent(70))
        {
            Parameter list = dice.Pick(lists);
            Expression measure = list.Type == typeof(int) ? new Expression.Sum(list.Name) : new Expression.Count(list.Name);
            return new(measure, dice.Pick("<", "<=", ">", ">=", "==", "!="), new Expression.Literal(dice.Between(1, 3)));
        }

        Parameter[] numbers = [.. patterns.Variables.Where(variable => variable.Type == typeof(int) && !variable.Collects)];
        if (numbers.Length == 0)
        {
            return null;
        }

        Parameter left = dice.Pick(numbers);
        Parameter other = dice.Pick(numbers);
        Expression right = other != left ? new Expression.Variable(patterns.Use(other))
            : dice.Pick<Expression>(new Expression.Literal(1), new Expression.This(Member.Level));
        return new(new Expression.Variable(patterns.Use(left)), dice.Pick("<", "<=", ">", ">=", "==", "!="), right);
    }

    private Atom[] WithReplies(Atom[] atoms, Parameter[] parameters)
    {
        bool resultIsTaken = false;
        foreach ((int i, Atom atom) in atoms.Index().Where(item => item.Item.HasCallers))
        {
            bool returnsValue = atom.Channel.ReturnsValue;
            bool isNamed = (returnsValue && resultIsTaken) || dice.Percent(15);
            resultIsTaken |= returnsValue && !isNamed;
            Expression answer = VariableOf(typeof(int), parameters, percent: 60) ?? (Expression)new Expression.Literal((100 * (rules.Count + 1)) + i);
            atoms[i] = atom with { ReplyName = isNamed ? $"reply{i}" : null, Answer = returnsValue ? answer : null };
        }

        return atoms;
    }

    private Send[] NewSends(Atom[] atoms, Parameter[] parameters)
    {
        // Every rule takes a plain message and sends at most one, to a later channel: so chains end.
        // A send to a channel with a limit could throw.
        Channel[] taken = [.. atoms.Where(atom => atom is { Kind: AtomKind.Take, IsRequired: true }).Select(atom => atom.Channel)];
        Channel[] later = [.. plain.SkipWhile(channel => !taken.Contains(channel)).Skip(1).Where(channel => channel is { Replies: false, Limit: null })];
        IEnumerable<Channel> targets = taken.Where(channel => states.Contains(channel) && !channel.IsKeyed).Concat(later.Length > 0 && dice.Percent(20) ? [dice.Pick(later)] : []);
        return
        [
            .. targets.OrderBy(_ => dice.Between(0, 9)).Select(channel => new Send(channel, [.. channel.Parameters.Select(type => NewValue(type, parameters))])),
            .. atoms.Where(atom => atom.Channel.Kind == ChannelKind.State && (atom.Channel.IsKeyed || atom.IsClaim || atom.Kind == AtomKind.Borrow))
                .DistinctBy(atom => atom.Channel)
                .Where(atom => atom is { Kind: not AtomKind.Read, Channel.IsLeftToCallers: false } && dice.Percent(65))
                .SelectMany(atom => SendOfOwnKey(atom, parameters)),
        ];
    }

    /// <summary>Any other key might be pending, and the send would throw.</summary>
    private Send[] SendOfOwnKey(Atom atom, Parameter[] parameters)
    {
        Expression[] values = [.. atom.Channel.Parameters.Select(type => NewValue(type, parameters))];
        if (!atom.Channel.IsKeyed)
        {
            return [new Send(atom.Channel, values)];
        }

        bool knowsKey = atom.Arguments[0] == new Pattern.Variable(keys[0].Name) && parameters.Contains(keys[0]);
        return knowsKey ? [new Send(atom.Channel, [new Expression.Variable(keys[0].Name), .. values[1..]])] : [];
    }

    private Expression NewValue(Type type, Parameter[] parameters)
    {
        Expression value = VariableOf(type, parameters, percent: 85) ?? (Expression)new Expression.Literal(dice.Value(type));
        var next = new Expression.Binary(value, "+", new Expression.Literal(1));
        return type == typeof(int) ? dice.Pick(value, next, new Expression.Binary(next, "%", new Expression.Literal(3))) : value;
    }

    private Expression.Variable? VariableOf(Type type, Parameter[] parameters, int percent) =>
        parameters.Where(parameter => parameter.Type == type && !parameter.Collects).ToArray() is [_, ..] fitting && dice.Percent(percent)
            ? new Expression.Variable(dice.Pick(fitting).Name)
            : null;
}
