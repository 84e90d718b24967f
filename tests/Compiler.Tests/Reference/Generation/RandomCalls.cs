namespace JoinGen.Compiler.Tests.Reference;

/// <summary>Makes scripts. Values come from small sets, so that keys collide and tests pass often.</summary>
internal static class RandomCalls
{
    /// <summary>A parameter of this type carries the number of the call, which tells equal messages apart in a log.</summary>
    public static readonly Type Id = typeof(long);

    public static readonly TimeSpan[] Durations = [.. new[] { 0, 500, 1000, 2500, 4000 }.Select(time => TimeSpan.FromMilliseconds(time))];

    public static Step[] Script(this Dice dice, JoinClass type)
    {
        Channel[] plain = [.. type.Channels.Where(channel => channel.Kind != ChannelKind.State)];

        // Uneven traffic lets messages pile up on some channels, so that a rule has many to choose from.
        Channel[] traffic = [.. plain.SelectMany(channel => Enumerable.Repeat(channel, IsInRule(channel) ? dice.Pick(4, 4, 12) : 1))];
        List<Channel> called = [.. dice.Several(10, 24, _ => dice.Pick(traffic))];
        foreach (Channel state in type.Channels.Except(plain).SelectMany(state => Enumerable.Repeat(state, state.IsKeyed ? dice.Between(1, 8) : dice.Pick(1, 1, 1, 2))))
        {
            called.Insert(dice.Between(0, dice.Pick(0, called.Count)), state);
        }

        List<Step> steps = [];
        List<int> cancellable = [];
        Dictionary<Type, object?> favourites = called.SelectMany(channel => channel.Parameters).Distinct().ToDictionary(key => key, key => dice.Value(key));
        int loyalty = dice.Pick(0, 40, 70);
        int diligence = type.Mode == RunMode.Scheduler ? dice.Pick(20, 60, 100) : 0;
        int fickleness = type.Rules.Any(rule => rule.Atoms.Any(atom => atom is { Kind: AtomKind.Absence, Channel.IsCancellable: true } or { NamesToken: true })) ? 50 : 20;
        int haste = type.Delays.Length > 0 ? dice.Pick(10, 30, 60) : 0;
        foreach ((int id, Channel channel) in called.Index())
        {
            object?[] arguments =
            [
                .. channel.Parameters.Select(parameter => parameter == Id ? (long)id : dice.Percent(loyalty) ? favourites[parameter] : dice.Value(parameter)),
            ];
            steps.Add(new Step.Call(id, channel, arguments, IsAlreadyCancelled: channel.IsCancellable && dice.Percent(5)));
            if (channel.IsCancellable)
            {
                cancellable.Add(id);
            }

            if (cancellable.Count > 0 && dice.Percent(fickleness))
            {
                steps.Add(new Step.Cancel(dice.Pick(cancellable[^Math.Min(4, cancellable.Count)..])));
            }

            if (dice.Sometimes(haste))
            {
                steps.Add(new Step.Advance(TimeSpan.FromMilliseconds(dice.Pick(499, 500, 500, 1000, 1000, 1000, 2000, 5000))));
            }

            if (dice.Percent(diligence))
            {
                steps.Add(dice.Pick<Step>(new Step.RunOne(), new Step.RunAll()));
            }
        }

        if (haste > 0)
        {
            steps.Add(new Step.Advance(TimeSpan.FromMinutes(1)));
        }

        return type.Mode == RunMode.Scheduler ? [.. steps, new Step.RunAll()] : [.. steps];

        bool IsInRule(Channel channel) => type.Rules.Any(rule => rule.Atoms.Any(atom => atom.Channel == channel));
    }

    public static object? Value(this Dice dice, Type type) =>
        type == Id ? (long)dice.Between(100, 999)
        : type == typeof(int) ? dice.Between(0, 2)
        : type == typeof(TimeSpan) ? dice.Pick(Durations)
        : type == typeof(bool) ? dice.Percent(50)
        : type == typeof((int, string)) ? (dice.Between(0, 1), dice.Text())
        : type == typeof(string) ? dice.Text()
        : dice.Percent(12) ? null
        : type == typeof(int?) ? dice.Between(0, 2)
        : type == typeof(Key) ? new Key(dice.Between(0, 1), dice.Text())
        : type == typeof(int[]) ? dice.Several(0, 3, _ => dice.Between(0, 2))
        : type == typeof(object) ? dice.Value(dice.Pick(typeof(int), typeof(string), typeof(Shape), typeof(Shape)))
        : Activator.CreateInstance(dice.Pick([.. RandomPatterns.Shapes.Where(type.IsAssignableFrom)]), dice.Between(0, 1));

    // A fresh string each time: keys must be compared by value.
    private static string? Text(this Dice dice) => dice.Percent(25) ? null : new string(dice.Pick('a', 'a', 'b'), 1);
}
