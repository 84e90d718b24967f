using System.Threading.Channels;

namespace PlantedBugs;

/// <summary>Plain async code with one bug each, and no join class, so that both checkers can run it.</summary>
internal static class Bugs
{
    public static readonly (string Name, Func<Task> Run)[] All =
    [
        ("An update is lost across an await", LostUpdateAsync),
        ("An account is created twice", CreatedTwiceAsync),
        ("A cache keeps a value that was invalidated", StaleCacheAsync),
        ("Two semaphores in opposite orders", OppositeSemaphoresAsync),
        ("A permit is lost on an early return", LostPermitAsync),
        ("A wake-up is lost", LostWakeUpAsync),
        ("A reply and a timeout both complete a task", CompletedTwiceAsync),
        ("A reply comes before its request is listed", EarlyReplyAsync),
        ("A connection is used after it is closed", UsedAfterCloseAsync),
        ("A list changes while it is gone through", ChangedWhileReadAsync),
        ("A channel is completed under a writer", CompletedChannelAsync),
        ("A write to one of three replicas is overtaken", OvertakenWriteAsync),
        ("Two locks in opposite orders, with no await", OppositeLocksAsync),
        ("A check and an act under separate locks", SplitLockAsync),
    ];

    private static void Check(bool holds)
    {
        if (!holds)
        {
            throw new InvalidOperationException("The planted bug has struck.");
        }
    }

    private static Task TogetherAsync(params Func<Task>[] tasks) => Task.WhenAll(tasks.Select(task => Task.Run(task)));

    private static async Task RemoteAsync() => await Task.Yield();

    private static async Task LostUpdateAsync()
    {
        int balance = 0;
        async Task DepositAsync()
        {
            int seen = balance;
            await RemoteAsync();
            balance = seen + 1;
        }

        await TogetherAsync(DepositAsync, DepositAsync);
        Check(balance == 2);
    }

    private static Task CreatedTwiceAsync()
    {
        HashSet<string> accounts = [];
        async Task CreateAsync()
        {
            await RemoteAsync();
            if (!accounts.Contains("ada"))
            {
                await RemoteAsync();
                Check(accounts.Add("ada"));
            }
        }

        return TogetherAsync(CreateAsync, CreateAsync);
    }

    private static async Task StaleCacheAsync()
    {
        int stored = 1;
        int? cached = null;
        await TogetherAsync(
            async () =>
            {
                int loaded = stored;
                await RemoteAsync();
                cached = loaded;
            },
            async () =>
            {
                await RemoteAsync();
                stored = 2;
                await RemoteAsync();
                cached = null;
            });
        Check(cached is null || cached == stored);
    }

    private static async Task OppositeSemaphoresAsync()
    {
        using SemaphoreSlim first = new(1);
        using SemaphoreSlim second = new(1);
        static async Task TransferAsync(SemaphoreSlim from, SemaphoreSlim to)
        {
            await from.WaitAsync();
            await RemoteAsync();
            await to.WaitAsync();
            to.Release();
            from.Release();
        }

        await TogetherAsync(() => TransferAsync(first, second), () => TransferAsync(second, first));
    }

    private static async Task LostPermitAsync()
    {
        using SemaphoreSlim gate = new(1);
        bool isLoaded = false;
        async Task LoadAsync()
        {
            if (isLoaded)
            {
                return;
            }

            await gate.WaitAsync();
            if (isLoaded)
            {
                return;
            }

            await RemoteAsync();
            isLoaded = true;
            gate.Release();
        }

        await TogetherAsync(LoadAsync, LoadAsync, LoadAsync);
    }

    private static Task LostWakeUpAsync()
    {
        bool isReady = false;
        TaskCompletionSource<bool>? waiter = null;
        return TogetherAsync(
            async () =>
            {
                if (!isReady)
                {
                    await RemoteAsync();
                    waiter = new TaskCompletionSource<bool>();
                    await waiter.Task;
                }
            },
            async () =>
            {
                await RemoteAsync();
                isReady = true;
                waiter?.SetResult(true);
            });
    }

    private static Task CompletedTwiceAsync()
    {
        var reply = new TaskCompletionSource<bool>();
        async Task CompleteAsync(int delay)
        {
            await Task.Delay(delay);
            if (!reply.Task.IsCompleted)
            {
                await RemoteAsync();
                reply.SetResult(true);
            }
        }

        return TogetherAsync(() => CompleteAsync(1), () => CompleteAsync(5));
    }

    private static async Task EarlyReplyAsync()
    {
        Dictionary<int, TaskCompletionSource<bool>> pending = [];
        Task server = Task.Run(async () =>
        {
            await RemoteAsync();
            pending.GetValueOrDefault(1)?.SetResult(true);
        });
        await RemoteAsync();
        pending[1] = new TaskCompletionSource<bool>();
        await pending[1].Task;
        await server;
    }

    private static Task UsedAfterCloseAsync()
    {
        bool isOpen = true;
        int users = 0;
        async Task UseAsync()
        {
            if (isOpen)
            {
                await RemoteAsync();
                users++;
                await RemoteAsync();
                Check(isOpen);
                users--;
            }
        }

        return TogetherAsync(UseAsync, UseAsync, async () =>
        {
            await RemoteAsync();
            isOpen = users > 0;
        });
    }

    private static Task ChangedWhileReadAsync()
    {
        List<int> subscribers = [1, 2];
        return TogetherAsync(
            async () =>
            {
                foreach (int subscriber in subscribers)
                {
                    await RemoteAsync();
                }
            },
            async () =>
            {
                await RemoteAsync();
                subscribers.Add(3);
            });
    }

    private static Task CompletedChannelAsync()
    {
        Channel<int> channel = Channel.CreateUnbounded<int>();
        bool isStopping = false;
        return TogetherAsync(
            async () =>
            {
                if (!isStopping)
                {
                    await RemoteAsync();
                    Check(channel.Writer.TryWrite(1));
                }
            },
            async () =>
            {
                isStopping = true;
                await RemoteAsync();
                channel.Writer.Complete();
            });
    }

    private static async Task OvertakenWriteAsync()
    {
        int[] replicas = new int[3];
        async Task WriteAsync(int value)
        {
            for (int replica = 0; replica < replicas.Length; replica++)
            {
                await RemoteAsync();
                replicas[replica] = value;
            }
        }

        await TogetherAsync(() => WriteAsync(1), () => WriteAsync(2));
        Check(replicas[0] != replicas[2] || replicas[0] == replicas[1]);
    }

    private static Task OppositeLocksAsync()
    {
        object first = new();
        object second = new();
        static Task TransferAsync(object from, object to)
        {
            lock (from)
            {
                lock (to)
                {
                    return Task.CompletedTask;
                }
            }
        }

        return TogetherAsync(() => TransferAsync(first, second), () => TransferAsync(second, first));
    }

    private static async Task SplitLockAsync()
    {
        object gate = new();
        int stock = 1;
        Task SellAsync()
        {
            bool isThere;
            lock (gate)
            {
                isThere = stock > 0;
            }

            lock (gate)
            {
                stock -= isThere ? 1 : 0;
            }

            return Task.CompletedTask;
        }

        await TogetherAsync(SellAsync, SellAsync);
        Check(stock == 0);
    }
}
