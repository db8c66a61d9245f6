<?php
// In the place of the configuration cache, as in production.
return [
    'app' => [
        'env' => 'production',
        'debug' => false,
        'locale' => 'en',
        'fallback_locale' => 'en',
        'timezone' => 'UTC',
        'providers' => [
            Illuminate\Filesystem\FilesystemServiceProvider::class,
            Illuminate\Foundation\Providers\FoundationServiceProvider::class,
            Illuminate\Mail\MailServiceProvider::class,
            Illuminate\Translation\TranslationServiceProvider::class,
            Illuminate\Validation\ValidationServiceProvider::class,
            Illuminate\View\ViewServiceProvider::class,
        ],
    ],
    'logging' => ['default' => 'errorlog', 'channels' => ['errorlog' => ['driver' => 'errorlog']]],
    'view' => ['paths' => ['@FOLDER@'], 'compiled' => '@FOLDER@/bootstrap/cache'],
    'mail' => [
        'default' => 'smtp',
        'mailers' => ['smtp' => ['transport' => 'smtp', 'host' => '127.0.0.1', 'port' => @SINK@]],
        'from' => ['address' => 'forms@example.test', 'name' => 'Forms'],
    ],
];
