//! Generated from core/src/languages.rs by tests/tests/suite/shipped.rs.

use super::{Shipped, embedded};

/// The `-1` dictionaries in the order of their languages, then later versions.
pub(crate) static SHIPPED: [Shipped; 22] = [
    Shipped {
        name: "en-1", language: "English", feature: "en", is_from_1_0: true,
        embedded: embedded!(syllabary_en_1, "en", "en-balanced",
            627649, 0x001dc9bfd266453f, [(13, 594684), (2829106, 32775), (2988676, 177)]),
        hashes: &[
            (*b"BALA", 0x08fd3b15b9ffa1ac), (*b"BEST", 0x8843c9d77c7a11ec), (*b"FAST", 0xbc2843e3eea63b69),
            (*b"HINT", 0xa14db0c5ec26c0b2), (*b"HMIX", 0x6f28c4f789b6723b), (*b"HSYL", 0x9da51c6714ef8a77),
            (*b"INFO", 0xdf990fa280a36202), (*b"LZWL", 0xf995fa88b678af4d), (*b"STDT", 0xbf168b4f8a4ed848),
            (*b"ST_D", 0xa215f0c520d8b86d), (*b"ST_T", 0xd677e8de064f0172), (*b"WORD", 0x9b2e3229690a2f5a),
        ],
    },
    Shipped {
        name: "cs-1", language: "Czech", feature: "cs", is_from_1_0: true,
        embedded: embedded!(syllabary_cs_1, "cs", "cs-balanced",
            594337, 0xaa19d131f11c2e94, [(13, 561374), (2591368, 32775), (2731249, 175)]),
        hashes: &[
            (*b"BALA", 0xf6daf8b7fc26853e), (*b"BEST", 0x65c7755178f87537), (*b"FAST", 0x4f5b4de378f1a290),
            (*b"HINT", 0xaad4438a168e459f), (*b"HMIX", 0x8e7493ad966f96ee), (*b"HSYL", 0xda6c0b64e4cc04e9),
            (*b"INFO", 0x843bfaf4f367f8c0), (*b"LZWL", 0x12393940edadb2a6), (*b"STDT", 0x5cc0968759e0b081),
            (*b"ST_D", 0x68fc930ea8d600b9), (*b"ST_T", 0x2581dc43cf1f4bc8), (*b"WORD", 0x07a1b70e1af19f58),
        ],
    },
    Shipped {
        name: "de-1", language: "German", feature: "de", is_from_1_0: true,
        embedded: embedded!(syllabary_de_1, "de", "de-balanced",
            623029, 0x83c69ac33ce1ef72, [(13, 590066), (2677219, 32775), (2859357, 175)]),
        hashes: &[
            (*b"BALA", 0x43e59f458bbb58bc), (*b"BEST", 0x7a9e88a8aa0614ef), (*b"FAST", 0x7c417e556b86a805),
            (*b"HINT", 0x1b2bf1802813686f), (*b"HMIX", 0x4690925ca660ba8e), (*b"HSYL", 0x9813983f05690600),
            (*b"INFO", 0xd3279aebf111f4e1), (*b"LZWL", 0xc634474a0c8695b5), (*b"STDT", 0x787fa73ed4e5621c),
            (*b"ST_D", 0x3fb42c063b82aeaa), (*b"ST_T", 0x6b87b5cab153e3b2), (*b"WORD", 0xa11ca9d6d50a18b3),
        ],
    },
    Shipped {
        name: "tr-1", language: "Turkish", feature: "tr", is_from_1_0: true,
        embedded: embedded!(syllabary_tr_1, "tr", "tr-balanced",
            616378, 0xb48a8cb9fbe5bdc9, [(13, 583415), (2518127, 32775), (2623628, 175)]),
        hashes: &[
            (*b"BALA", 0xe0a44b17220df573), (*b"BEST", 0xc2cfe7f420c1c5de), (*b"FAST", 0x0b0dd0e9b1ae46cd),
            (*b"HINT", 0x69e25e166a77105e), (*b"HMIX", 0x5428ad4724142abd), (*b"HSYL", 0x4ebee5f08b8efbdc),
            (*b"INFO", 0xb90d03328b1ad68f), (*b"LZWL", 0x5d948c26a05265d4), (*b"STDT", 0x0b10c825ce4fea91),
            (*b"ST_D", 0x73874385d898bfc0), (*b"ST_T", 0x7d2b36cb721c074c), (*b"WORD", 0x0350e8c0ee81f4b7),
        ],
    },
    Shipped {
        name: "es-1", language: "Spanish", feature: "es", is_from_1_0: false,
        embedded: embedded!(syllabary_es_1, "es", "es-balanced",
            490612, 0xb63993403acc8593, [(13, 457513), (2252805, 32775), (2353236, 311)]),
        hashes: &[
            (*b"BALA", 0x702eb70e7f851952), (*b"BEST", 0x037243c71c5aaece), (*b"FAST", 0x281d93b0f2c97895),
            (*b"HINT", 0xa2a187d9e0bcda9c), (*b"HMIX", 0x4feff33149e6557d), (*b"HSYL", 0xcb64ccad0c20764c),
            (*b"INFO", 0x6e6a1d47220a92b5), (*b"LZWL", 0xc8fa89f209b7e0c6), (*b"STDT", 0x64ecc365479dca6c),
            (*b"ST_D", 0x48f5d63bedd4d913), (*b"ST_T", 0x3828819a953ead10), (*b"WORD", 0x3faca683f8d2a147),
        ],
    },
    Shipped {
        name: "fr-1", language: "French", feature: "fr", is_from_1_0: false,
        embedded: embedded!(syllabary_fr_1, "fr", "fr-balanced",
            466680, 0xcfe2f0a7c0fcc0d5, [(13, 433581), (2114785, 32775), (2209513, 311)]),
        hashes: &[
            (*b"BALA", 0x81277341f151c09c), (*b"BEST", 0x57f8039a90886336), (*b"FAST", 0xa7e0c14a21a9412f),
            (*b"HINT", 0x977936dfcfbbe623), (*b"HMIX", 0x6780dbb40e839153), (*b"HSYL", 0xb2a5ff629338fa9a),
            (*b"INFO", 0x15ba6d39a1e66a5d), (*b"LZWL", 0x0fa7cd4dcbba5582), (*b"STDT", 0x193038c60659abb3),
            (*b"ST_D", 0xc38d2585cc8ad0c5), (*b"ST_T", 0xa5bf24e06f0acf81), (*b"WORD", 0x2a819d34fa12752a),
        ],
    },
    Shipped {
        name: "pt-1", language: "Portuguese", feature: "pt", is_from_1_0: false,
        embedded: embedded!(syllabary_pt_1, "pt", "pt-balanced",
            542315, 0x3b0c966350b56d40, [(13, 509216), (2343443, 32775), (2456903, 311)]),
        hashes: &[
            (*b"BALA", 0x7759670ed91db1f9), (*b"BEST", 0x9d90fd762dcdadc9), (*b"FAST", 0xeb6951ec8e023f50),
            (*b"HINT", 0x469690373da6651d), (*b"HMIX", 0xc5af40577cbd2654), (*b"HSYL", 0xff1aa5d173912433),
            (*b"INFO", 0x6b04f80c6c158e08), (*b"LZWL", 0x3d02057ebc077037), (*b"STDT", 0x7b4625bb5e441f15),
            (*b"ST_D", 0x75859c14325dfd3f), (*b"ST_T", 0xb8821528a886e1e6), (*b"WORD", 0x476e17ab8aff6f4d),
        ],
    },
    Shipped {
        name: "it-1", language: "Italian", feature: "it", is_from_1_0: false,
        embedded: embedded!(syllabary_it_1, "it", "it-balanced",
            524245, 0x4da517c037b084fd, [(13, 491146), (2325570, 32775), (2417636, 311)]),
        hashes: &[
            (*b"BALA", 0x0716a2c70f22904d), (*b"BEST", 0xf105d1786fcb6640), (*b"FAST", 0xe6ba1ad5547f84dd),
            (*b"HINT", 0x316ca84431b274eb), (*b"HMIX", 0xe18cb2ce5b928b4c), (*b"HSYL", 0xe7fe7146489826be),
            (*b"INFO", 0xdeca0770fe731de8), (*b"LZWL", 0x1716e483de849487), (*b"STDT", 0xbb8a22d57d40a432),
            (*b"ST_D", 0x63e666626b42e331), (*b"ST_T", 0x74c7692b89af98a5), (*b"WORD", 0x3c93457701bd786d),
        ],
    },
    Shipped {
        name: "nl-1", language: "Dutch", feature: "nl", is_from_1_0: false,
        embedded: embedded!(syllabary_nl_1, "nl", "nl-balanced",
            514497, 0x8f7ee19dbefd01e6, [(13, 481398), (2290650, 32775), (2406356, 311)]),
        hashes: &[
            (*b"BALA", 0x6f1542d587ff7c67), (*b"BEST", 0x1a60fa0162c4dc9d), (*b"FAST", 0x5c8ff75f28ff9142),
            (*b"HINT", 0xda3dfeba1bfe2c53), (*b"HMIX", 0xe139203bc7f9be95), (*b"HSYL", 0xf6af0a15603ffa40),
            (*b"INFO", 0xd22a8fa8fc0d6c48), (*b"LZWL", 0xcc85bf29756a7203), (*b"STDT", 0xb9854c869f3ed18c),
            (*b"ST_D", 0x48d830a48542af50), (*b"ST_T", 0x0479c0b0de7dfe2b), (*b"WORD", 0xe32359feff8bf9b0),
        ],
    },
    Shipped {
        name: "pl-1", language: "Polish", feature: "pl", is_from_1_0: false,
        embedded: embedded!(syllabary_pl_1, "pl", "pl-balanced",
            478262, 0xa102a960890c95f5, [(13, 445163), (2265085, 32775), (2366959, 311)]),
        hashes: &[
            (*b"BALA", 0x2c45e8959c0704af), (*b"BEST", 0x44a67a91eaa305d3), (*b"FAST", 0x4e1a5e059007f044),
            (*b"HINT", 0xafcff5f314df0d2c), (*b"HMIX", 0xccf59d5d5be06b7f), (*b"HSYL", 0x5dace3387d3493b9),
            (*b"INFO", 0x2b5b6e45d56c3db7), (*b"LZWL", 0xd68b726c3640b5f1), (*b"STDT", 0x03267d1e72653776),
            (*b"ST_D", 0x160b531529ef1108), (*b"ST_T", 0x86bf4faea1cc0ce8), (*b"WORD", 0xa574ea9085fed889),
        ],
    },
    Shipped {
        name: "ru-1", language: "Russian", feature: "ru", is_from_1_0: false,
        embedded: embedded!(syllabary_ru_1, "ru", "ru-balanced",
            374237, 0x1d6c55df179ff73d, [(13, 341138), (1468401, 32775), (1590272, 311)]),
        hashes: &[
            (*b"BALA", 0xa54e04d59f198826), (*b"BEST", 0xe361a832bcc04c89), (*b"FAST", 0x1759e07668973ad5),
            (*b"HINT", 0xa1eaa8263033a13e), (*b"HMIX", 0x5eab575161f7e342), (*b"HSYL", 0x3ebcda99b683473e),
            (*b"INFO", 0x89397bbf49c05ef1), (*b"LZWL", 0x6f9b7878be0ede60), (*b"STDT", 0x97d8f7af198c3827),
            (*b"ST_D", 0x1d3effb02f2008f4), (*b"ST_T", 0xa69b1f86c5207eeb), (*b"WORD", 0x7fef0f2832c3614c),
        ],
    },
    Shipped {
        name: "uk-1", language: "Ukrainian", feature: "uk", is_from_1_0: false,
        embedded: embedded!(syllabary_uk_1, "uk", "uk-balanced",
            386437, 0x0f685fb662e77c94, [(13, 353338), (1499939, 32775), (1621315, 311)]),
        hashes: &[
            (*b"BALA", 0x579621174b973c3b), (*b"BEST", 0x0398875922f03178), (*b"FAST", 0x466336a27ec5d091),
            (*b"HINT", 0xfe9c7323b8bf4a55), (*b"HMIX", 0xfc6d9004c5ae9f78), (*b"HSYL", 0x53797656f0cb1b52),
            (*b"INFO", 0xb3fb3c7a1fd0f323), (*b"LZWL", 0xa0c22bcf7610c40b), (*b"STDT", 0x07f9941220889d69),
            (*b"ST_D", 0x6183b360ddfe85e7), (*b"ST_T", 0x4f02f9f46b564193), (*b"WORD", 0x686a5615551cd41a),
        ],
    },
    Shipped {
        name: "ar-1", language: "Arabic", feature: "ar", is_from_1_0: false,
        embedded: embedded!(syllabary_ar_1, "ar", "ar-balanced",
            438508, 0x76e063dc3e2ad1e5, [(13, 405409), (1802013, 32775), (2105019, 311)]),
        hashes: &[
            (*b"BALA", 0x797c799edcb0b678), (*b"BEST", 0x866bc1559cf20307), (*b"FAST", 0xda01526318991a43),
            (*b"HINT", 0xafcd8325b04a4072), (*b"HMIX", 0x960e7e8646495e1f), (*b"HSYL", 0x9e7f53225df30c6f),
            (*b"INFO", 0xfe03540a4a9c9931), (*b"LZWL", 0x7d26a955bf15a854), (*b"STDT", 0xa6c6f95cc4f1ccc9),
            (*b"ST_D", 0x700a7d219a7ddca5), (*b"ST_T", 0xe78e444442ce3824), (*b"WORD", 0x23ca4bf25816aaaf),
        ],
    },
    Shipped {
        name: "fa-1", language: "Persian", feature: "fa", is_from_1_0: false,
        embedded: embedded!(syllabary_fa_1, "fa", "fa-balanced",
            355966, 0x1a55652d9712c937, [(13, 322867), (1428813, 32775), (1638052, 311)]),
        hashes: &[
            (*b"BALA", 0xa941673e566fab3b), (*b"BEST", 0x12e893b4e91a89b0), (*b"FAST", 0x2f274366bdb5ef98),
            (*b"HINT", 0x76dfd0c198f25ad1), (*b"HMIX", 0x79cde00128636e70), (*b"HSYL", 0x411a16846c85bc38),
            (*b"INFO", 0x45a8062daa5172a9), (*b"LZWL", 0x1eb0356581f7c51d), (*b"STDT", 0xef8a774457abd60d),
            (*b"ST_D", 0x39e6736763e43eb6), (*b"ST_T", 0x190adea8b41f26b9), (*b"WORD", 0x28b2f31579016156),
        ],
    },
    Shipped {
        name: "hi-1", language: "Hindi", feature: "hi", is_from_1_0: false,
        embedded: embedded!(syllabary_hi_1, "hi", "hi-balanced",
            241381, 0xa1583df14670c5b3, [(13, 208282), (790529, 32775), (868493, 311)]),
        hashes: &[
            (*b"BALA", 0x51374073a479f7b4), (*b"BEST", 0x9cc08348e7701814), (*b"FAST", 0x19157cf1b70d985b),
            (*b"HINT", 0x585a69a685ce3166), (*b"HMIX", 0x633eed9ebb9862a2), (*b"HSYL", 0x829ae99f09f7051f),
            (*b"INFO", 0x5d8424c5de8b7520), (*b"LZWL", 0x6543c0916836444a), (*b"STDT", 0xec619beac28ee5bb),
            (*b"ST_D", 0x9b5d4297057f3bf5), (*b"ST_T", 0x1b83d0d20c45a2bc), (*b"WORD", 0x9d1a8ddcf49400eb),
        ],
    },
    Shipped {
        name: "id-1", language: "Indonesian", feature: "id", is_from_1_0: false,
        embedded: embedded!(syllabary_id_1, "id", "id-balanced",
            414036, 0xe44407d5ce01a6ab, [(13, 380937), (2137897, 32775), (2221855, 311)]),
        hashes: &[
            (*b"BALA", 0x555cbed7dec1958f), (*b"BEST", 0x2181f7568aee7185), (*b"FAST", 0x48c38c56a4af148f),
            (*b"HINT", 0x56cb74255167ef90), (*b"HMIX", 0x363818a961ae2746), (*b"HSYL", 0xa35ac3d5ce3b718f),
            (*b"INFO", 0x996edda92ea77ad9), (*b"LZWL", 0xada14c8feaf376dc), (*b"STDT", 0xc60e4c3a72bcafcb),
            (*b"ST_D", 0xe8afd4019e188c1f), (*b"ST_T", 0x3f4c8d83c49ea96a), (*b"WORD", 0x221b0f62ec92eb18),
        ],
    },
    Shipped {
        name: "vi-1", language: "Vietnamese", feature: "vi", is_from_1_0: false,
        embedded: embedded!(syllabary_vi_1, "vi", "vi-balanced",
            353043, 0x47259b4c7e19e69b, [(13, 319944), (1634539, 32775), (1738146, 311)]),
        hashes: &[
            (*b"BALA", 0xc5c976bd68b132a4), (*b"BEST", 0x994822aa4b776bf7), (*b"FAST", 0xff7a606dfe8b51eb),
            (*b"HINT", 0x33c3c2a01127b271), (*b"HMIX", 0xf1ab8248af32eaea), (*b"HSYL", 0x93344b38919d4bb4),
            (*b"INFO", 0xa869efa1ec45f88f), (*b"LZWL", 0x5586cf3b49fb8e71), (*b"STDT", 0xb43f0b0118a9f8f5),
            (*b"ST_D", 0x5831e3fe76a70b3a), (*b"ST_T", 0x79dde69d51525f0b), (*b"WORD", 0x9960050fa909749a),
        ],
    },
    Shipped {
        name: "ja-1", language: "Japanese", feature: "ja", is_from_1_0: false,
        embedded: embedded!(syllabary_ja_1, "ja", "ja-balanced",
            452963, 0x9421e914bcb15470, [(13, 419864), (1592809, 32775), (1679775, 311)]),
        hashes: &[
            (*b"BALA", 0xba7a9bf7c6cb4af6), (*b"BEST", 0x55707c6e7d81ddf7), (*b"FAST", 0x9d7f9f029bab38e8),
            (*b"HINT", 0x5b0eb885e3ab19d8), (*b"HMIX", 0x03a1acccc666ced3), (*b"HSYL", 0x9143f525162f156c),
            (*b"INFO", 0x9d0d46950888c65e), (*b"LZWL", 0xae3d31a5182edd49), (*b"STDT", 0x11601c860a420e2c),
            (*b"ST_D", 0x2274a5807b15f3ac), (*b"ST_T", 0x4d1651231f46b283), (*b"WORD", 0x8db0d9284d39b0de),
        ],
    },
    Shipped {
        name: "ko-1", language: "Korean", feature: "ko", is_from_1_0: false,
        embedded: embedded!(syllabary_ko_1, "ko", "ko-balanced",
            471841, 0xf5144272faf31626, [(13, 438742), (2132509, 32775), (2199555, 311)]),
        hashes: &[
            (*b"BALA", 0xce19bf6332500d99), (*b"BEST", 0xddd481e46af78de9), (*b"FAST", 0xcebd3be337d8274f),
            (*b"HINT", 0x4ae18f3d4e8118c8), (*b"HMIX", 0x1051e7de1c968a7d), (*b"HSYL", 0xf86ac672d12efd51),
            (*b"INFO", 0x1183c8b0e97a22ce), (*b"LZWL", 0x3a60342ac7b24588), (*b"STDT", 0x881cee4a8e187462),
            (*b"ST_D", 0x6c5d7456a5b148a0), (*b"ST_T", 0x19b8b366e4e52e67), (*b"WORD", 0xc3910a7e37ccb54a),
        ],
    },
    Shipped {
        name: "zh-1", language: "Chinese", feature: "zh", is_from_1_0: false,
        embedded: embedded!(syllabary_zh_1, "zh", "zh-balanced",
            553417, 0x807b8ff6d2521f71, [(13, 520318), (2376747, 32775), (2479467, 311)]),
        hashes: &[
            (*b"BALA", 0x600bd4597a5a7ad3), (*b"BEST", 0x779507b2d8d40093), (*b"FAST", 0x80ac0a7f8cfc1c9f),
            (*b"HINT", 0xceef2c95fb5779b7), (*b"HMIX", 0x07591ade156984fb), (*b"HSYL", 0x0dc21714ea893466),
            (*b"INFO", 0x34ebf0668b4d0521), (*b"LZWL", 0xcaefca0e4a668775), (*b"STDT", 0x5e90926ea1762ee7),
            (*b"ST_D", 0x019679f346deaf9c), (*b"ST_T", 0xbf8e95264131fd13), (*b"WORD", 0x9cdb298689de1657),
        ],
    },
    Shipped {
        name: "cs-2", language: "Czech", feature: "cs-2", is_from_1_0: false,
        embedded: embedded!(syllabary_cs_2, "cs-2", "cs-2-balanced",
            634846, 0x685124c1948eaddb, [(13, 601746), (2232505, 32775), (2393241, 312)]),
        hashes: &[
            (*b"BALA", 0x1c09ee753cb7ed57), (*b"BEST", 0x9031b59eb8d9d463), (*b"FAST", 0xaa35ea68b042e614),
            (*b"HINT", 0x70164ef68de638d8), (*b"HMIX", 0x21f25109f0b19e60), (*b"HSYL", 0x3169faf392483f60),
            (*b"INFO", 0xc909f221fb518845), (*b"LZWL", 0xcaff22c3d0df1f4d), (*b"STDT", 0xa60cdcbe2c1c66a3),
            (*b"ST_D", 0x0c0fdf6f06ad6772), (*b"ST_T", 0x4a7d6537247a2cfc), (*b"WORD", 0xedfe74ad9ea9c9b8),
        ],
    },
    Shipped {
        name: "de-2", language: "German", feature: "de-2", is_from_1_0: false,
        embedded: embedded!(syllabary_de_2, "de-2", "de-2-balanced",
            657957, 0x6f8278f63b6ec4c0, [(13, 624857), (2179180, 32775), (2409933, 312)]),
        hashes: &[
            (*b"BALA", 0x456fa4862b96ee77), (*b"BEST", 0xbf2bae2f898f291c), (*b"FAST", 0xd34ae4ad0f18980d),
            (*b"HINT", 0xee97e1fc8fad7363), (*b"HMIX", 0x5d3af07653a9868f), (*b"HSYL", 0x2534f5eb98177cf1),
            (*b"INFO", 0xb78026035b55d7db), (*b"LZWL", 0x5962ae49f3eed768), (*b"STDT", 0xedb540f23d150a29),
            (*b"ST_D", 0xc3ccddda58403119), (*b"ST_T", 0x071487bd51255d8f), (*b"WORD", 0xb8b5037cded5908a),
        ],
    },
];
