namespace JoinGen.Runtime.Tests.Open;

public sealed class NetTests
{
    [Fact]
    public async Task Philosophers_who_come_and_go_lose_no_fork_and_never_share_one()
    {
        const int Places = 5, Meals = 2_000;
        JoinChannel[] forks = [.. Enumerable.Range(0, Places).Select(_ => new JoinChannel("Fork"))];
        int[] holders = new int[Places];
        Array.ForEach(forks, fork => fork.Send());

        await Task.WhenAll([
            .. Enumerable.Range(0, Places).Select(place => Task.Run(() => DineAsync(place, (place + 1) % Places, mealsPerSeat: 100))),
            Task.Run(() => DineAsync(0, 2, mealsPerSeat: 1)),
            Task.Run(() => DineAsync(4, 1, mealsPerSeat: 1))]).Soon();

        Assert.All(forks, fork => Assert.Equal(["Fork()"], fork.Pending()));

        async Task DineAsync(int left, int right, int mealsPerSeat)
        {
            var philosopher = new Philosopher(forks[left], forks[right]);
            for (int meals = 0; meals < Meals; meals += mealsPerSeat)
            {
                using IDisposable seated = Joins.Attach(philosopher);
                for (int meal = 0; meal < mealsPerSeat; meal++)
                {
                    await philosopher.TakeForks();
                    Assert.Equal((1, 1), (Interlocked.Increment(ref holders[left]), Interlocked.Increment(ref holders[right])));
                    await Task.Yield();
                    (holders[left], holders[right]) = (0, 0);
                    forks[left].Send();
                    forks[right].Send();
                }
            }
        }
    }

    [Fact]
    public async Task Nets_merge_and_split_under_traffic_and_keep_every_message()
    {
        const int Rounds = 3_000;
        JoinChannel<int>[] channels = [new(), new(), new()];
        Sink[] sinks = [.. channels.Select(channel => new Sink(channel))];
        IDisposable[] attachments = [.. sinks.Select(Joins.Attach)];

        await Task.WhenAll(Enumerable.Range(0, channels.Length).Select(i => Threads.Start(() =>
        {
            for (int n = 1; n <= Rounds; n++)
            {
                using IDisposable bridged = Joins.Attach(new Bridge(channels[i], channels[(i + 1) % channels.Length]));
                channels[i].Send(n);
            }
        })));

        Assert.All(sinks, sink => Assert.Equal(Enumerable.Range(1, Rounds), sink.Taken));
        Array.ForEach(attachments, attachment => attachment.Dispose());
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_blocked_guard_does_not_hold_up_another_net(bool wereOneNet)
    {
        JoinChannel<int> slow = new(), fast = new();
        var gate = new Gate();
        var free = new Sink(fast);
        using IDisposable first = Joins.Attach(free), second = Joins.Attach(new Sink(slow, _ =>
        {
            gate.Pass();
            return true;
        }));
        if (wereOneNet)
        {
            Joins.Attach(new Bridge(slow, fast)).Dispose();
        }

        Task blocked = Threads.Start(() => slow.Send(1));
        await gate.Reached;
        await Threads.Start(() =>
        {
            fast.Send(2);
            Joins.Attach(new Sink(fast)).Dispose();
        });

        Assert.Equal([2], free.Taken);
        Assert.False(blocked.IsCompleted);
        gate.Open();
        await blocked;
    }

    [Theory]
    [InlineData("send")]
    [InlineData("attach")]
    [InlineData("attach a bridge")]
    [InlineData("detach")]
    public async Task A_guard_that_uses_its_own_net_fails_and_the_net_goes_on(string use)
    {
        JoinChannel<int> numbers = new(), other = new(), outside = new();
        var log = new ErrorLog();
        var sink = new Sink(other);
        using IDisposable bridged = Joins.Attach(new Bridge(numbers, other)), sinking = Joins.Attach(sink);
        Action misuse = use switch
        {
            "send" => () => other.Send(9),
            "attach" => () => Joins.Attach(new Sink(other)),
            "attach a bridge" => () => Joins.Attach(new Bridge(outside, other)),
            _ => sinking.Dispose,
        };
        using IDisposable guarded = Joins.Attach(new Sink(numbers, Guard, log.Options));

        await Threads.Start(() => numbers.Send(1));
        other.Send(2);
        sinking.Dispose();
        other.Send(3);

        Assert.Contains("must not", Assert.IsType<InvalidOperationException>(Assert.Single(log.Failures).Exception).Message, StringComparison.Ordinal);
        Assert.Equal(["Send(1)"], numbers.Pending());
        Assert.Equal([2], sink.Taken);

        bool Guard(int n)
        {
            misuse();
            return true;
        }
    }

    [Fact]
    public void An_object_that_faults_leaves_the_message_for_others()
    {
        var numbers = new JoinChannel<int>();
        var sink = new Sink(numbers);
        using IDisposable broken = Joins.Attach(new Sink(numbers, _ => throw new PlannedException()));
        numbers.Send(1);
        using IDisposable sound = Joins.Attach(sink);
        numbers.Send(2);

        Assert.Equal([1, 2], sink.Taken);
    }
}
